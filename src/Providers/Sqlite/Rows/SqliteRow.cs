using System.Collections;
using LobDriver.Providers;

namespace LobDriver.Sqlite;

/// <summary>The address of a row: its key, or else its rowid and the moment at which that was read.</summary>
internal readonly struct SqliteRow
{
    private readonly SqlValue[] _identity;
    private readonly RowIdStamp? _stamp;

    private SqliteRow(SqliteTable table, SqlValue[] identity, RowIdStamp? stamp)
    {
        _identity = identity;
        _stamp = stamp;
        Table = table;
    }

    /// <summary>The table as it was when the row was selected.</summary>
    public SqliteTable Table { get; }

    public ReadOnlySpan<SqlValue> Values => _stamp is null ? _identity.AsSpan(0, Table.KeyCount) : _identity.AsSpan(^1);

    /// <summary>The condition that selects the row, given <see cref="Values"/> as its first parameters.</summary>
    public string Condition => _stamp is null ? Table.KeyCondition : $"{Table.RowId} = ?1";

    /// <summary>The rowid, if it is the key.</summary>
    public long? KeyRowId => Table.KeyIsRowId ? _identity[0].As<long>() : null;

    public static SqliteRow? Create(SqliteTable table, SqlValue[] identity, RowIdStamp? stamp)
    {
        bool hasKey = table.KeyCount > 0;
        for (int i = 0; i < table.KeyCount; i++)
            hasKey &= !identity[i].IsNull;
        if (hasKey)
            return new SqliteRow(table, identity, stamp: null);
        return table.UsesRowIds && stamp is not null ? new SqliteRow(table, identity, stamp) : null;
    }

    /// <summary>Gives the table as it is now, inside a pin of the catalog, if the address still holds in it.</summary>
    public SqliteTable Verify(SqliteCatalog catalog, RowIdWatch rowIds, string description, IoMode io)
    {
        if (_stamp is not null && !rowIds.IsSameRow(Table, _identity[^1].As<long>(), _stamp, io))
            throw Gone(description);
        if (Table.Generation == catalog.Generation)
            return Table;

        SqliteTable now = catalog.Describe(Table.QualifiedName, io) ?? throw Gone(description);
        bool hasSameAddresses = now.KeyCondition == Table.KeyCondition && now.Origin.Equals(Table.Origin);
        return hasSameAddresses ? now : throw Gone(description);
    }

    public LobDriverException Gone(string description) => _stamp is null ? StorageErrors.RowGone(description) : StorageErrors.KeylessRowGone(description);

    public bool IsSame(SqliteRow other)
    {
        bool same = Table.Name == other.Table.Name && Table.Origin.Equals(other.Table.Origin) && Condition == other.Condition;
        for (int i = 0; same && i < Values.Length; i++)
            same = StructuralComparisons.StructuralEqualityComparer.Equals(Values[i].ToObject(), other.Values[i].ToObject());
        return same;
    }

    public int Hash() => HashCode.Combine(Table.Name, StructuralComparisons.StructuralEqualityComparer.GetHashCode(Values[0].ToObject()!));
}
