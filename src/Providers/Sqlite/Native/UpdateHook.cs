using SQLitePCL;
using static SQLitePCL.raw;

namespace LobDriver.Sqlite;

/// <summary>Hears of changed rows while someone listens. Others can take the hook at any time, so it also tells when it may have missed some.</summary>
internal sealed class UpdateHook(SqliteDatabase database) : CallbackSlot(database.Handle)
{
    private readonly Audience _audience = new();
    private int _checkedChanges;
    private long _lapses;

    /// <summary>One that stays after a call has returned must not refer to the connection.</summary>
    public delegate void Listener(int operation, utf8z schema, string table, long rowId);

    public void Add(Listener listener)
    {
        if (_audience.Listeners is null)
            StartInterval();
        else
            CountLapses();
        _audience.Listeners += listener;
    }

    public void Remove(Listener listener)
    {
        _audience.Listeners -= listener;
        if (_audience.Listeners is null)
            Release();
    }

    /// <summary>Gives a number that grows whenever a change may have gone unheard, and takes the hook back if it was lost.</summary>
    public long CountLapses()
    {
        if (_audience.Listeners is null)
            return _lapses;
        if (!HasHeardAll())
            _lapses++;
        StartInterval();
        return _lapses;
    }

    public void Close()
    {
        _audience.Listeners = null;
        Release();
    }

    protected override IDisposable? RegistrationIn(hook_handles registrations) => registrations.update;

    protected override void Register() => sqlite3_update_hook(Connection, (delegate_update)Hear, _audience);

    protected override void Unregister() => sqlite3_update_hook(Connection, (delegate_update?)null, null);

    protected override object Chain(object theirs) => new update_hook_info(
        (audience, operation, schema, table, rowId) =>
        {
            Hear(audience, operation, schema, table, rowId);
            ((update_hook_info)theirs).call(operation, schema, table, rowId);
        },
        _audience);

    private static void Hear(object state, int operation, utf8z schema, utf8z table, long rowId)
    {
        var audience = (Audience)state;
        audience.Heard++;
        audience.Listeners?.Invoke(operation, schema, table.utf8_to_string(), rowId);
    }

    private void StartInterval()
    {
        Take();
        _checkedChanges = database.TotalChanges;
        _audience.Heard = 0;
    }

    private bool HasHeardAll()
    {
        uint changes = unchecked((uint)(database.TotalChanges - _checkedChanges));

        // SQLite counts a statement's changes only when it ends.
        if (!IsHeld)
            return changes == 0 && !database.MayBeWriting();
        return _audience.Heard >= changes || IsStillInstalled();
    }

    // SQLite reports no rows of a WITHOUT ROWID table, nor of one that it empties at once. But native code may also have taken the hook, unknown to SQLitePCLRaw.
    private unsafe bool IsStillInstalled()
    {
        bool isInstalled = database.Exports is { } exports
            ? exports.SetUpdateHook(Connection.DangerousGetHandle(), 0, 0) == RegisteredState
            : _audience.Heard > 0;
        RegisterAgain();
        return isInstalled;
    }

    private sealed class Audience
    {
        public Listener? Listeners { get; set; }

        public long Heard { get; set; }
    }
}
