using System.Runtime.InteropServices;
using SQLitePCL;

namespace LobDriver.Sqlite;

/// <summary>
/// A callback of which a connection has only one, shared with the caller. SQLite does not give a callback back, but SQLitePCLRaw
/// keeps each in a registration, whose target can be exchanged for one that calls both.
/// </summary>
/// <remarks>A registration is a root for the garbage collector. A callback that could reach the connection would keep a leaked one, and its locks, for ever.</remarks>
internal abstract class CallbackSlot(sqlite3 connection)
{
    private hook_handles? _registrations;
    private SafeHandle? _registration;
    private object? _ours;
    private object? _theirs;
    private bool _isUntracked;

    /// <summary>Whether SQLitePCLRaw has registered nothing else since <see cref="Take"/>.</summary>
    public bool IsHeld => _registration is not null && ReferenceEquals(RegistrationIn(_registrations!), _registration);

    protected sqlite3 Connection => connection;

    protected nint RegisteredState => _registration!.DangerousGetHandle();

    private object? Target
    {
        get => GCHandle.FromIntPtr(RegisteredState).Target;
        set
        {
            GCHandle handle = GCHandle.FromIntPtr(RegisteredState);
            handle.Target = value;
        }
    }

    public void Take()
    {
        if (IsHeld || _isUntracked)
            return;
        if (TryFindRegistration())
        {
            _theirs = Target;
            _ours = Chain(_theirs!);
            Target = _ours;
            return;
        }

        Register();
        _isUntracked = !TryFindRegistration();
        _theirs = null;
        _ours = _isUntracked ? null : Target;
    }

    /// <summary>Leaves the slot to the caller's callback, or empty.</summary>
    public void Release()
    {
        bool isOurs = !connection.IsClosed && (_isUntracked || (IsHeld && Target == _ours));
        if (isOurs && _theirs is null)
            Unregister();
        else if (isOurs)
            Target = _theirs;
        _registration = null;
        _isUntracked = false;
    }

    /// <summary>Tells SQLite once more of the callbacks in a slot that is held.</summary>
    protected void RegisterAgain()
    {
        object? target = Target;
        Register();
        TryFindRegistration();
        Target = target;
    }

    protected abstract IDisposable? RegistrationIn(hook_handles registrations);

    /// <summary>Registers our callback alone.</summary>
    protected abstract void Register();

    protected abstract void Unregister();

    /// <summary>Gives a registration's target that calls our callback and another target's.</summary>
    protected abstract object Chain(object theirs);

    private bool TryFindRegistration()
    {
        _registrations = connection.GetOrCreateExtra<IDisposable>(static () => null!) as hook_handles;
        _registration = _registrations is null ? null : RegistrationIn(_registrations) as hook_handle;
        return _registration is not null;
    }
}
