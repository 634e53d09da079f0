namespace LobDriver.Benchmarks;

/// <summary>The scan as unchanged ADO.NET code, on a wrapped connection and on a bare one.</summary>
internal sealed class WrapperScan(Database database) : Scan(database)
{
    public override double TunedGoal => 1.05;

    public override Way? Plain => null;

    public override IEnumerable<Goal> OtherGoals(Medians medians) => [];

    public override Task WithLobDriver(Io io) => WithDataReader<Wrapped>(Lobs, io);

    public override Task Tuned(Io io) => WithDataReader<Bare>(TunedConnection, io);

    private struct Wrapped;
}
