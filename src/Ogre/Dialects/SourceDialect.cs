using System.Data;

namespace LobDriver.Ogre;

/// <summary>How a source's SQL differs from the standard. Another database needs a subclass, and a line in <see cref="Of"/>.</summary>
internal class SourceDialect
{
    /// <summary>The level of a transaction in which several queries see the same rows.</summary>
    public virtual IsolationLevel SnapshotLevel => IsolationLevel.Unspecified;

    /// <summary>False for a database that would compare a bound decimal as text.</summary>
    public virtual bool HasDecimals => true;

    public static SourceDialect Of(DatabaseMetaData catalog) => catalog.ProductName switch
    {
        "SQLite" => new SqliteSourceDialect(),
        "PostgreSQL" => new PostgreSqlSourceDialect(),
        "Oracle" => new OracleSourceDialect(),
        _ => new SourceDialect(),
    };

    /// <summary>Gives the SQL that selects a column of one of the database's own types as an attribute.</summary>
    public virtual string SelectOwnType(string column, SqlType type) => column;

    /// <summary>Gives the SQL for a column in a join or a constraint.</summary>
    public virtual string Comparable(string column, SqlType type) => column;

    /// <summary>Gives the SQL for either side of a constraint on dates.</summary>
    public virtual string ComparableDate(string operand) => operand;

    /// <summary>Where a column can hold values of any type, gives the SQL that says "text" or "blob" for such a value; else null.</summary>
    public virtual string? TypeOfValue(string column) => null;

    /// <summary>Gives the hidden column that tells rows apart where a primary key does not; else null.</summary>
    public virtual string? TieBreakerOf(IReadOnlyList<CatalogColumn> key) => null;
}
