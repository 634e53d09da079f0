using LobDriver.Providers;
using static SQLitePCL.raw;

namespace LobDriver.Sqlite;

/// <summary>A command's prepared statement, which is prepared again when its decimal parameters call for other SQL.</summary>
internal sealed class CommandStatement(SessionState session, SqlStatement sql) : IDisposable
{
    private readonly string _plain = sql.ToNative("?");
    private SqliteStatement? _statement;
    private string? _spelling;
    private DecimalParameters? _decimals;
    private long _schemaEpoch;

    public SqliteStatement For(ReadOnlySpan<SqlValue> values, IoMode io)
    {
        session.ThrowIfTransactionLost();

        // The columns that the casts were chosen for may have other types now.
        if (_decimals is not null && (_schemaEpoch != session.Context.SchemaEpoch || _statement is { WasReprepared: true }))
        {
            _decimals = null;
            Drop();
        }

        string wanted = Spell(values, io);
        if (wanted != _spelling)
            Drop();
        _spelling = wanted;
        return _statement ??= Prepare(wanted, io);
    }

    /// <summary>Whether the statement last given is right for these values too.</summary>
    public bool Suits(ReadOnlySpan<SqlValue> values, IoMode io) => Spell(values, io) == _spelling;

    public void Dispose() => Drop();

    private string Spell(ReadOnlySpan<SqlValue> values, IoMode io)
    {
        if (_decimals is null && DecimalParameters.AreAmong(values))
        {
            _decimals = new DecimalParameters(sql, session.Database);
            _schemaEpoch = session.Context.SchemaEpoch;
        }

        return _decimals?.Spell(values, io) ?? _plain;
    }

    private void Drop()
    {
        _statement?.Dispose();
        _statement = null;
    }

    private SqliteStatement Prepare(string spelling, IoMode io)
    {
        SqliteStatement statement = session.Database.Prepare(spelling, io);
        if (sqlite3_bind_parameter_count(statement.Handle) == sql.ParameterCount
            && Enumerable.Range(1, sql.ParameterCount).All(index => sqlite3_bind_parameter_name(statement.Handle, index).utf8_to_string() is ['?', ..]))
        {
            return statement;
        }

        statement.Dispose();
        throw new InvalidOperationException("The SQL has a named placeholder, which would silently be NULL. Write ? for each parameter, or use a DbCommand.");
    }
}
