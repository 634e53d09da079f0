using LobDriver.ChunkFormat;
using LobDriver.Chunks;
using LobDriver.Providers;
using LobDriver.Session;

namespace LobDriver.Upkeep;

/// <summary>One call of <see cref="ChunkedLobs"/> on one column. The caller holds the gate and a scope.</summary>
internal sealed class ColumnChange(ConnectionSession session, string table, string column, IoMode io)
{
    private const string Twin = "lobdriver_twin";

    private readonly string _tableName = string.IsNullOrWhiteSpace(table) ? throw new ArgumentException("Name a table.", nameof(table)) : table;
    private readonly string _columnName = string.IsNullOrWhiteSpace(column) ? throw new ArgumentException("Name a column.", nameof(column)) : column;
    private TableInfo _table = null!;

    private ChunkTables Tables => session.ProviderSession.GetChunkTables(_table.QualifiedName.Schema)
        ?? throw new InvalidOperationException($"{_tableName} cannot have chunked columns, because it is temporary.");

    private string FoldedColumnName => AsSqlName(_columnName) is { Schema: null } name ? name.Name : _columnName;

    private ColumnInfo Column => Find(FoldedColumnName) ?? Find(_columnName) ?? throw Invalid($"Table {_table.QualifiedName.Name} has no column named {_columnName}.");

    private bool IsText => Column.Kind != LobColumnKind.Binary;

    private string QuotedTable => session.Syntax.QuoteName(_table.QualifiedName);

    private ChunkCatalog Catalog => ChunkEngine.CatalogOf(session);

    private ColumnRows Rows => new(session, _table, io);

    public async ValueTask<ChunkedLobOptions?> GetOptionsAsync()
    {
        await DescribeAsync().ConfigureAwait(false);
        if (Column.ChunkedId is not { } id || await Catalog.ReadColumnAsync(Tables, id, writes: false, io).ConfigureAwait(false) is not { } stored)
            return null;
        Dictionary<long, ColumnRecords.Entry> records = await new ColumnRecords(session, stored.Store, io).ReadAsync().ConfigureAwait(false);
        return stored.Options with { Retention = records.GetValueOrDefault(id)?.Retention is { } time ? TimeSpan.FromMilliseconds(time) : null };
    }

    public async ValueTask AddAsync(bool isText, ChunkedLobOptions options)
    {
        await DescribeAsync().ConfigureAwait(false);
        await AddInlineAsync(FoldedColumnName, isText).ConfigureAwait(false);
        await AttachAsync(Column, options, isComplete: true).ConfigureAwait(false);
    }

    public async ValueTask SetOptionsAsync(ChunkedLobOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        await DescribeAsync().ConfigureAwait(false);
        ThrowIfNotChunked();
        await AttachAsync(Column, options, isComplete: true).ConfigureAwait(false);
    }

    public async ValueTask ToChunkedAsync(ChunkedLobOptions? given, bool holdsText)
    {
        ChunkedLobOptions? own = await GetOptionsAsync().ConfigureAwait(false);
        ChunkedLobOptions options = (given ?? own ?? new()) with { Retention = given?.Retention ?? own?.Retention };
        if (Column.Kind == LobColumnKind.None || Column.IsReadOnly || _table.KeyNames.Contains(Column.Name))
            throw new InvalidOperationException($"Column {_columnName} cannot be chunked: it is part of the key, is generated, or has a type other than those of Blobs and Clobs.");

        await Tables.BeforeConvertingAsync(_table, Column, io).ConfigureAwait(false);
        await ThrowIfPointersAreInsideAsync().ConfigureAwait(false);
        if (Column.Kind == LobColumnKind.Reference)
        {
            await AddInlineAsync(Twin, holdsText).ConfigureAwait(false);
            await session.ChangeAsync($"UPDATE {QuotedTable} SET {Twin} = '' WHERE {session.Syntax.QuoteName(Column.Name)} IS NOT NULL", io).ConfigureAwait(false);
            await AttachAsync(Find(Twin)!, options.OfValue(), isComplete: false).ConfigureAwait(false);
            await Rows.CopyAsync(Column.Name, Twin, holdsText).ConfigureAwait(false);
            await TakeOverTwinAsync().ConfigureAwait(false);
            await AttachAsync(Column, options, isComplete: true).ConfigureAwait(false);
            await DropAsync(Find(Twin)!).ConfigureAwait(false);
            return;
        }

        await AttachAsync(Column, options, isComplete: false).ConfigureAwait(false);
        ChunkStore store = await Catalog.GetAsync(Tables, null, io).ConfigureAwait(false);
        if (given?.KeyId is { } newKey)
            await new KeyRotation(session, store, newKey, io).RunAsync(_table, Column, own?.KeyId, RewriteAsync).ConfigureAwait(false);
        else
            await RewriteAsync().ConfigureAwait(false);
        await AttachAsync(Column, options, isComplete: true).ConfigureAwait(false);

        ValueTask RewriteAsync() => Rows.RewriteAsync(Column, OptionsFor);

        // Nothing is decrypted unless the caller says so.
        ChunkedLobOptions OptionsFor(ChunkedLobOptions stored)
        {
            if (given is not null || stored.KeyId is null)
                return options.OfValue();
            if (own is null)
                throw new InvalidOperationException($"Column {_columnName} points to encrypted values. Give the options, with a KeyId to keep them so.");
            return stored;
        }
    }

    public async ValueTask ToInlineAsync()
    {
        ChunkStore store = await BeforeLeavingChunksAsync().ConfigureAwait(false);
        await Tables.AttachAsync(_table, Column, Column.ChunkedId!.Value, isEncrypted: false, io).ConfigureAwait(false);
        await DescribeAsync().ConfigureAwait(false);
        await Rows.MoveIntoRowsAsync(Column.Name, IsText).ConfigureAwait(false);
        if (await session.RunSqlAsync($"{Tables.PointersQuery(_table, Column, ChunkPointer.PrefixOf(store.Id))} LIMIT 1", io).ConfigureAwait(false) is [_])
            throw ColumnRows.Disturbed(_columnName);

        await DetachAsync(Column).ConfigureAwait(false);
    }

    public async ValueTask ToNativeAsync()
    {
        await BeforeLeavingChunksAsync().ConfigureAwait(false);
        await Tables.AddNativeTwinAsync(_table, Column, Twin, io).ConfigureAwait(false);
        await DescribeAsync().ConfigureAwait(false);
        await Rows.CopyAsync(Column.Name, Twin, IsText).ConfigureAwait(false);
        await DetachAsync(Column).ConfigureAwait(false);
        await TakeOverTwinAsync().ConfigureAwait(false);
        await DropAsync(Find(Twin)!).ConfigureAwait(false);
    }

    public async ValueTask DropAsync()
    {
        await BeforeLeavingChunksAsync().ConfigureAwait(false);
        await DropAsync(Column).ConfigureAwait(false);
    }

    private static LobDriverException Invalid(string message) => new(LobErrorCode.InvalidSql, message);

    /// <summary>Reads a name as SQL would. Text that is no name in SQL is taken as it is, by the callers.</summary>
    private SqlName? AsSqlName(string text)
    {
        if (SqlStatement.Parse(text, session.Syntax) is not [var only] || only.Text != text)
            return null;
        int end = 0;
        SqlName? name = only.Tokens.ReadTableName(ref end);
        return end == only.Tokens.Count ? name : null;
    }

    private ColumnInfo? Find(string name) => _table.Columns.FirstOrDefault(column => session.Syntax.SameName(column.Name, name));

    private async ValueTask DescribeAsync()
    {
        TableInfo? found = AsSqlName(_tableName) is { } name ? await session.ProviderSession.DescribeTableAsync(name, fresh: true, io).ConfigureAwait(false) : null;
        _table = found ?? await session.ProviderSession.DescribeTableAsync(new SqlName(null, _tableName), fresh: true, io).ConfigureAwait(false) ?? throw Invalid($"There is no table named {_tableName}.");
        if (_table.Identity.Count == 0)
            throw new InvalidOperationException($"{_tableName} cannot have chunked columns, because it is a view or its rows cannot be identified.");
    }

    private void ThrowIfNotChunked()
    {
        if (Column.ChunkedId is null)
            throw new InvalidOperationException($"Column {_columnName} is not chunked. Call ConvertToChunked first.");
    }

    private async ValueTask ThrowIfPointersAreInsideAsync()
    {
        if (Column.ChunkedId is not null || await Catalog.FindAsync(Tables, null, io).ConfigureAwait(false) is not { } store)
            return;
        if (await CopySearch.HasPointersInsideAsync(session, store, _table.QualifiedName, Column.Name, io).ConfigureAwait(false))
            throw new InvalidOperationException($"Column {_columnName} cannot be chunked, because its values quote pointers, and a vacuum could no longer find those and keep their values.");
    }

    private async ValueTask<ChunkStore> BeforeLeavingChunksAsync()
    {
        await DescribeAsync().ConfigureAwait(false);
        ThrowIfNotChunked();
        await Tables.BeforeConvertingAsync(_table, Column, io).ConfigureAwait(false);
        return await Catalog.GetAsync(Tables, null, io).ConfigureAwait(false);
    }

    private async ValueTask AddInlineAsync(string name, bool isText)
    {
        await session.ChangeAsync($"ALTER TABLE {QuotedTable} ADD COLUMN {session.Syntax.QuoteName(name)} {Tables.InlineType(isText)}", io).ConfigureAwait(false);
        await DescribeAsync().ConfigureAwait(false);
    }

    // Once all its values are in chunks, an encrypted column refuses any that would be stored in the clear.
    private async ValueTask AttachAsync(ColumnInfo target, ChunkedLobOptions options, bool isComplete)
    {
        await Catalog.CreateAsync(Tables, partitions: 1, io).ConfigureAwait(false);
        ChunkStore store = await Catalog.GetAsync(Tables, null, io).ConfigureAwait(false);
        await ChunkUpgrade.TryAsync(session, store, io).ConfigureAwait(false);
        long id = target.ChunkedId ?? ChunkNumbers.NewColumnId();
        var records = new ColumnRecords(session, store, io);
        ColumnRecords.Entry? before = (await records.ReadAsync().ConfigureAwait(false)).GetValueOrDefault(id);

        // A wrong key must not become the one that the column expects under its id.
        if (options.KeyId is not null && options.KeyId == before?.KeyId)
            await Catalog.ReadColumnAsync(Tables, id, writes: true, io).ConfigureAwait(false);

        await Catalog.WriteColumnAsync(store, id, options, io).ConfigureAwait(false);
        if (options.RetentionMilliseconds != before?.Retention)
            await records.ChangeRetentionAsync(id, options.RetentionMilliseconds).ConfigureAwait(false);
        await Tables.AttachAsync(_table, target, id, isEncrypted: isComplete && options.KeyId is not null, io).ConfigureAwait(false);
        await DescribeAsync().ConfigureAwait(false);
        if (options.RetentionMilliseconds is { } retention)
            await records.RetainValuesAsync(_table, Find(target.Name)!, retention).ConfigureAwait(false);
    }

    private async ValueTask DetachAsync(ColumnInfo target)
    {
        // A table that was restored beside its original has the same ids, and shares their records.
        List<(TableInfo Table, ColumnInfo Column)> chunked = await ChunkCensus.ListColumnsAsync(session, Tables, chunked: true, io).ConfigureAwait(false);
        if (chunked.Count(each => each.Column.ChunkedId == target.ChunkedId) <= 1)
            await Catalog.DeleteColumnAsync(Tables, target.ChunkedId!.Value, io).ConfigureAwait(false);
        await Tables.DetachAsync(_table, target, io).ConfigureAwait(false);
        await DescribeAsync().ConfigureAwait(false);
    }

    private async ValueTask DropAsync(ColumnInfo target)
    {
        if (target.ChunkedId is not null)
            await DetachAsync(target).ConfigureAwait(false);
        await session.ChangeAsync($"ALTER TABLE {QuotedTable} DROP COLUMN {session.Syntax.QuoteName(target.Name)}", io).ConfigureAwait(false);
        await DescribeAsync().ConfigureAwait(false);
    }

    private async ValueTask TakeOverTwinAsync()
    {
        await Tables.TakeOverAsync(_table, Column, Find(Twin)!, io).ConfigureAwait(false);
        await DescribeAsync().ConfigureAwait(false);
    }
}
