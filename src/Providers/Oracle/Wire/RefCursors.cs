using Oracle.ManagedDataAccess.Types;

namespace LobDriver.Oracle;

/// <summary>The cursors that calls have given. Each stays until it is read, or its command runs again or ends.</summary>
internal sealed class RefCursors
{
    private const string Prefix = "FETCH lobdriver_cursor_";

    private readonly Dictionary<string, (OracleRefCursor Cursor, object Owner)> _open = [];
    private long _count;

    public static bool IsQuery(string sql) => sql.StartsWith(Prefix, StringComparison.Ordinal);

    /// <summary>Gives the rows of an OracleRefCursor, which closes with them.</summary>
    public static ValueTask<OraRowReader> ReadAsync(object value, IoMode io, Func<IoMode, ValueTask>? end = null)
    {
        var cursor = (OracleRefCursor)value;
        return OraRowReader.OverAsync(
            cursor.GetDataReader(),
            null,
            mode =>
            {
                cursor.Dispose();
                return end?.Invoke(mode) ?? default;
            },
            io);
    }

    public Ticket Keep(OracleRefCursor cursor, object owner)
    {
        _count++;
        var ticket = new Ticket(FormattableString.Invariant($"{Prefix}{_count}"));
        _open[ticket.Query] = (cursor, owner);
        return ticket;
    }

    public OracleRefCursor Take(string query) => _open.Remove(query, out var entry) ? entry.Cursor
        : throw new LobDriverException(LobErrorCode.DatabaseError, "A cursor can be read once, and only until its call runs again.", sqlState: "34000");

    /// <summary>Closes the unread cursors of a command, or with null all.</summary>
    public void Close(object? owner)
    {
        foreach ((string query, (OracleRefCursor cursor, object its)) in _open)
        {
            if ((owner ?? its) == its && _open.Remove(query))
                cursor.Dispose();
        }
    }

    /// <summary>Stands for a cursor among a call's outputs. The query is never sent.</summary>
    public sealed record Ticket(string Query);
}
