using System.Data;

namespace LobDriver.Ogre;

internal sealed class SqliteSourceDialect : SourceDialect
{
    // To Microsoft.Data.Sqlite this level means a transaction that takes no write lock.
    public override IsolationLevel SnapshotLevel => IsolationLevel.ReadUncommitted;

    public override bool HasDecimals => false;

    // SQLite holds one moment in many forms, which as text are neither equal nor in order.
    public override string ComparableDate(string operand) => $"julianday({operand}, 'auto')";

    public override string TypeOfValue(string column) => $"typeof({column})";

    // SQLite lets a primary key hold NULLs, in any number of rows, unless it is the rowid.
    public override string? TieBreakerOf(IReadOnlyList<CatalogColumn> key)
    {
        bool isRowId = key is [CatalogColumn only] && only.Type.Name.Equals("INTEGER", StringComparison.OrdinalIgnoreCase);
        bool mayRepeat = !isRowId && key.Any(column => column.IsNullable);
        return mayRepeat ? "_rowid_" : null;
    }
}
