using LobDriver.Planning;
using LobDriver.Providers;
using LobDriver.Rows;
using LobDriver.Session;
using LobDriver.Values;

namespace LobDriver.Editing;

/// <summary>The statements that read, update, insert and delete the table row behind a result row.</summary>
internal sealed class RowCommands
{
    private readonly ConnectionSession _session;
    private readonly BaseRow _base;
    private readonly SqlValue[] _selectParameters;
    private readonly bool _lacksInputs;
    private readonly string _table;

    // With no alias, every database accepts the bare name as a qualifier in RETURNING.
    private readonly string _bareName;

    public RowCommands(ConnectionSession session, BaseRow baseRow, ReadOnlySpan<SqlValue> queryParameters)
    {
        _session = session;
        _base = baseRow;
        _table = session.Syntax.QuoteName(Table.QualifiedName);
        _bareName = Quote(Table.QualifiedName.Name);
        SqlValue[] parameters = queryParameters[..baseRow.SelectParameters].ToArray();
        _lacksInputs = Array.Exists(parameters, value => value.Reference is LobInput);
        _selectParameters = Array.ConvertAll(parameters, value => value.Reference is LobInput ? SqlValue.From([]) : value);
    }

    private TableInfo Table => _base.Source.Table;

    private string DefaultRow => _session.Syntax.HasDefaultValues ? "DEFAULT VALUES" : $"({Quote(Table.Columns[0].Name)}) VALUES (DEFAULT)";

    private string Returning => !_session.Syntax.HasReturning ? "" : " RETURNING " + string.Join(", ", Table.Identity.Select(part => part.IsReturnable ? part.Select(_bareName) : "NULL"));

    /// <summary>Whether a row that is read again has the right value in an expression column.</summary>
    public bool Renews(int ordinal) => !_lacksInputs && !_base.Windowed.Contains(ordinal);

    /// <summary>Selects the row as the query would now, or gives null.</summary>
    public async ValueTask<FetchedRow?> ReadAsync(RowHandle row, IoMode io)
    {
        List<SqlValue> values = [.. _selectParameters];
        string sql = $"{_base.Select} FROM {_base.From} WHERE {row.Condition(_base.Qualifier, values)} {_base.WindowClause}";
        return (await RunAsync(sql, values, io, watches: true).ConfigureAwait(false)).First;
    }

    /// <summary>Locks the row and selects its witnesses, or gives null unless there is exactly one such row.</summary>
    public async ValueTask<SqlValue[]?> LockAsync(RowHandle row, IoMode io)
    {
        List<SqlValue> values = [];
        string list = string.Join(", ", _base.Witnesses.Select(witness => witness.Sql));
        (FetchedRow? first, long count, _) = await RunAsync($"SELECT {list} FROM {_base.From} WHERE {row.Condition(_base.Qualifier, values)} {row.LockClause}", values, io).ConfigureAwait(false);
        return count == 1 ? first?.Values : null;
    }

    /// <summary>Gives the row's identity afterwards.</summary>
    public async ValueTask<SqlValue[]> UpdateAsync(RowHandle row, SqlValue[] identity, IReadOnlyDictionary<ColumnInfo, SqlValue> changes, IoMode io)
    {
        List<SqlValue> values = [.. changes.Values];
        string assignments = string.Join(", ", changes.Keys.Select(column => $"{Quote(column.Name)} = ?"));
        string condition = row.Condition(_bareName, values);
        string returning = row.KeepsIdentity([.. changes.Keys]) ? "" : Returning;
        string sql = $"UPDATE {_table} SET {assignments} WHERE {condition}{returning}";
        SqlValue[]? after = null;
        row.BeforeUpdate();
        try
        {
            after = (await ChangeOneAsync(sql, values, io).ConfigureAwait(false)).Returned ?? Assigned(identity, changes);
            return after;
        }
        finally
        {
            row.AfterUpdate(after);
        }
    }

    /// <summary>Gives the new row's identity.</summary>
    public async ValueTask<SqlValue[]> InsertAsync(IReadOnlyDictionary<ColumnInfo, SqlValue> changes, IoMode io)
    {
        string columns = string.Join(", ", changes.Keys.Select(column => Quote(column.Name)));
        string placeholders = string.Join(", ", changes.Select(_ => "?"));
        string row = changes.Count == 0 ? DefaultRow : $"({columns}) VALUES ({placeholders})";
        (SqlValue[]? returned, IReadOnlyList<long> insertedKeys) = await ChangeOneAsync($"INSERT INTO {_table} {row}{Returning}", [.. changes.Values], io).ConfigureAwait(false);
        if (returned is not null)
            return returned;

        // The database may number a row even if it was given a key, such as NULL.
        SqlValue[] assigned = Assigned(new SqlValue[Table.Identity.Count], changes);
        return [.. Numbered(insertedKeys).Zip(assigned, (numbered, given) => numbered.IsNull ? given : numbered)];
    }

    public async ValueTask DeleteAsync(RowHandle row, IoMode io)
    {
        List<SqlValue> values = [];
        await ChangeOneAsync($"DELETE FROM {_table} WHERE {row.Condition(_bareName, values)}", values, io).ConfigureAwait(false);
    }

    private string Quote(string name) => _session.Syntax.QuoteName(name);

    /// <summary>Gives a new row's identity as far as the database has numbered it.</summary>
    private SqlValue[] Numbered(IReadOnlyList<long> insertedKeys) =>
        [.. Table.Identity.Select(part => part.Column is { IsAutoIncrement: true } && insertedKeys is [long key] ? SqlValue.From(key) : default)];

    /// <summary>Gives an identity as the assignments leave it, for a statement that returns none.</summary>
    private SqlValue[] Assigned(SqlValue[] before, IReadOnlyDictionary<ColumnInfo, SqlValue> changes) =>
        [.. Table.Identity.Select((part, i) => part.Column is { } column && changes.TryGetValue(column, out SqlValue value) ? value : before[i])];

    private async ValueTask<(SqlValue[]? Returned, IReadOnlyList<long> InsertedKeys)> ChangeOneAsync(string sql, List<SqlValue> values, IoMode io)
    {
        (FetchedRow? first, long count, IReadOnlyList<long> insertedKeys) = await RunAsync(sql, values, io).ConfigureAwait(false);
        if (count != 1)
        {
            throw new LobDriverException(LobErrorCode.Conflict, FormattableString.Invariant(
                $"The change would have touched {count} rows of {Table.QualifiedName.Name} rather than one, so it was undone. A trigger, rule or policy may be in the way."));
        }

        SqlValue[]? returned = first?.Values;
        if (returned is not null && Table.Identity.Any(part => !part.IsReturnable))
            returned = await CompleteAsync(returned, io).ConfigureAwait(false);
        return (returned, insertedKeys);
    }

    /// <summary>Selects the whole identity of a row just written, by the parts that were returned.</summary>
    private async ValueTask<SqlValue[]> CompleteAsync(SqlValue[] returned, IoMode io)
    {
        (IdentityPart Part, SqlValue Value)[] known = [.. Table.Identity.Zip(returned).Where(pair => pair.First.IsReturnable)];
        string list = string.Join(", ", Table.Identity.Select(part => part.Select(_bareName)));
        string sql = $"SELECT {list} FROM {_table} WHERE {string.Join(" AND ", known.Select(pair => $"{pair.Part.Select(_bareName)} = ?"))}";
        return (await RunAsync(sql, [.. known.Select(pair => TargetTypes.Untyped(TextConversions.ToText(pair.Value)))], io).ConfigureAwait(false)).First?.Values ?? returned;
    }

    /// <summary>Gives a statement's first row, and how many rows it selected or changed.</summary>
    private async ValueTask<(FetchedRow? First, long Count, IReadOnlyList<long> InsertedKeys)> RunAsync(string sql, List<SqlValue> values, IoMode io, bool watches = false)
    {
        SqlStatement statement = _session.Scripts.Parse(sql)[0];
        await _session.BeforeCommandAsync(statement.Effect, io).ConfigureAwait(false);
        ProviderCommand command = _session.Commands.Take(statement);
        try
        {
            RowReader reader = await QueryAsync(command, [.. values], watches, io).ConfigureAwait(false);
            FetchedRow? first = null;
            long selected = 0;
            await reader.ForEachRowAsync(TakeRow, io).ConfigureAwait(false);
            return (first, statement.Effect == SqlEffect.Reads ? selected : reader.RowsChanged, reader.InsertedKeys);

            void TakeRow()
            {
                first ??= new FetchedRow(reader.CopyRow(), reader.Stamp);
                selected++;
            }
        }
        finally
        {
            _session.Commands.Return(statement, command);
        }
    }

    // A current description lets the provider stamp the row. If the table has changed, the row is read without one.
    private async ValueTask<RowReader> QueryAsync(ProviderCommand command, SqlValue[] values, bool watches, IoMode io)
    {
        if (watches && Table.Guard is null && await command.QueryAsync(values, [Table], io).ConfigureAwait(false) is { } stamped)
            return stamped;
        return (await command.QueryAsync(values, [], io).ConfigureAwait(false))!;
    }
}
