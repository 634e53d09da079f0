using System.Data.Common;

namespace LobDriver.Benchmarks;

/// <summary>One way to do a row's work once. It throws if what it got is wrong.</summary>
internal delegate Task Way(Io io);

/// <summary>A piece of work done three ways, each on its own connection. The constructor fills the database.</summary>
internal abstract class Row(Database database, LobOptions? options = null) : IDisposable
{
    /// <summary>The goal against the plain way: its time over LobDriver's is at least this.</summary>
    public virtual double SpeedUpGoal => 1;

    /// <summary>The goal against the tuned way: LobDriver's time over its own is at most this.</summary>
    public virtual double TunedGoal => 1.15;

    /// <summary>The provider call a user would write, if there is one.</summary>
    public virtual Way? Plain => null;

    /// <summary>A further way, timed alongside the others for <see cref="OtherGoals"/>.</summary>
    public virtual Way? Yardstick => null;

    /// <summary>True in an untimed run that checks every byte. Timed runs make only checks too cheap to show.</summary>
    public bool Thorough { get; set; }

    public Database Database { get; } = database;

    protected LobConnection Lobs { get; } = database.OpenWithLobs(options);

    protected DbConnection PlainConnection { get; } = database.Open();

    protected DbConnection TunedConnection { get; } = database.Open();

    public abstract Task WithLobDriver(Io io);

    /// <summary>The fastest known code on the provider's public API that keeps memory bounded.</summary>
    public abstract Task Tuned(Io io);

    /// <summary>Runs before every run, untimed.</summary>
    public virtual void Reset() { }

    /// <summary>Runs after every run, untimed, and throws if the run stored something wrong.</summary>
    public virtual void Verify() { }

    public virtual IEnumerable<Goal> OtherGoals(Medians medians) => [];

    public void Dispose()
    {
        Lobs.Dispose();
        PlainConnection.Dispose();
        TunedConnection.Dispose();
    }
}
