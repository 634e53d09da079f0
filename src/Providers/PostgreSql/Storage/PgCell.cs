using LobDriver.Providers;
using Npgsql;

namespace LobDriver.PostgreSql;

/// <summary>One column of one row.</summary>
internal sealed class PgCell(StorageState shared, PgTable table, PgColumn column, SqlValue[] identity)
{
    private List<string>? _lineage;

    public PgTable Table => table;

    public PgColumn Column => column;

    public CellSql Sql => column.Sql ??= new CellSql(table, column);

    public string Description => $"{table.Name.Name}.{column.Name}";

    public string? ReadOnlyReason => column.IsReadOnly ? $"{Description} is a generated column, so it cannot be written." : null;

    public bool HasKey => table.Key.Count > 0;

    public string[] Key => table.KeyOf(identity);

    /// <summary>The key, if it is one whole number.</summary>
    public long? WholeKey => identity is [var key] ? key.Whole : null;

    /// <summary>The physical ids that a keyless row may have now.</summary>
    public List<string> Lineage
    {
        get
        {
            _lineage = shared.Lineages.Follow(_lineage ?? [PhysicalIdOf(identity)]);
            return _lineage;
        }
    }

    public static string PhysicalIdOf(SqlValue[] identity) =>
        identity is [var place, var creator, var file] ? FormattableString.Invariant($"{file.ToObject()}:{creator.ToObject()}{place.ToObject()}") : "";

    public static string PlaceOf(string physicalId) => physicalId[physicalId.IndexOf('(', StringComparison.Ordinal)..];

    public NpgsqlBatchCommand Command(string sql, params ReadOnlySpan<NpgsqlParameter> arguments) => HasKey
        ? PgIo.Command(sql, [.. Key.Select(PgIo.Value), .. arguments])
        : PgIo.Command(sql, [PgIo.Value(Lineage.ConvertAll(PlaceOf).ToArray()), PgIo.Value(Lineage.ToArray()), .. arguments]);

    public void MovedTo(string physicalId)
    {
        if (!HasKey)
            shared.Lineages.Add(Lineage, physicalId);
    }

    public LobDriverException Gone()
    {
        LobDriverException gone = HasKey ? StorageErrors.RowGone(Description) : StorageErrors.KeylessRowGone(Description);
        return table.HasRowSecurity ? new LobDriverException(gone.Code, $"{gone.Message} If the row is there, a row security policy keeps this role from reading or updating it.") : gone;
    }

    /// <summary>Reads the one row of a query whose first column is NULL if the value is.</summary>
    public async ValueTask<T> QueryRowAsync<T>(string sql, Func<NpgsqlDataReader, T> read, IoMode io) => await shared.Wire.QueryAsync(
        Command(sql),
        async reader =>
        {
            if (!await reader.ReadAsync(io).ConfigureAwait(false))
                throw Gone();
            T result = reader.IsDBNull(0) ? throw StorageErrors.ValueIsNull(Description) : read(reader);

            // A second row means that the key has been dropped.
            return await reader.ReadAsync(io).ConfigureAwait(false) ? throw Gone() : result;
        },
        io).ConfigureAwait(false);

    public bool IsSame(PgCell other)
    {
        bool isSameTable = table.Oid == other.Table.Oid && table.Origin == other.Table.Origin;
        if (!isSameTable || column.Name != other.Column.Name || HasKey != other.HasKey)
            return false;
        return HasKey ? Key.AsSpan().SequenceEqual(other.Key) : Lineage[0] == other.Lineage[0];
    }

    /// <summary>Whether the two may be one row, reached through a parent table and through its child.</summary>
    public bool MayBeSame(PgCell other) =>
        IsSame(other) || (table.IsInHierarchy && other.Table.IsInHierarchy && table.Oid != other.Table.Oid && column.Name == other.Column.Name);

    public int Hash() => HashCode.Combine(table.Oid, column.Name, HasKey ? Key[0] : null);
}
