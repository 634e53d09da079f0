using System.Data.Common;
using System.Globalization;

namespace LobDriver.Conformance;

/// <summary>
/// Seeded random calls on a LOB and on a model of its value, with transactions and savepoints among them.
/// The environment variable LOBDRIVER_SEED picks other sequences.
/// </summary>
internal abstract class Walk<TModel>(Scenario s, WalkProfile profile, TModel model)
{
    private static readonly int Seed = int.Parse(Environment.GetEnvironmentVariable("LOBDRIVER_SEED") ?? "0", CultureInfo.InvariantCulture);

    private readonly List<string> log = [];

    // What a rollback returns to: the start of the transaction, then each savepoint.
    private readonly List<TModel> marks = [];
    private DbTransaction? transaction;

    protected Scenario S => s;

    protected int Boundary => profile.Boundary;

    protected Random Random { get; } = new(unchecked((Seed * 7919) + profile.Boundary + (profile.Steps * 2) + s.ToString().Sum(letter => letter * 31)));

    protected TModel Model { get; set; } = model;

    protected abstract int ModelLength { get; }

    public async Task Run()
    {
        await s.Reconnect(profile.Options);
        try
        {
            var moves = await Start();
            for (var step = 0; step < profile.Steps; step++)
                await moves[Random.Next(moves.Count)]();

            Log("end");
            if (transaction is not null)
                await transaction.Commit(s);
            await CheckAll();
        }
        catch (Exception error) when (!error.Message.StartsWith(Xunit.v3.DynamicSkipToken.Value, StringComparison.Ordinal))
        {
            throw new InvalidOperationException($"Seed {Seed} failed after:\n{string.Join('\n', log.TakeLast(30))}", error);
        }
    }

    /// <summary>Stores the first value, and gives the moves to draw from.</summary>
    protected abstract Task<List<Func<Task>>> Start();

    protected abstract Task CheckAll();

    protected void Log(string step) => log.Add(step);

    protected int Offset() => Math.Max(0, Random.Next(6) switch
    {
        0 => Random.Next(3),
        1 or 2 => Boundary + Random.Next(-2, 3),
        3 => ModelLength + Random.Next(-2, 3),
        _ => Random.Next(Boundary + (Boundary / 4)),
    });

    protected int Count() => Random.Next(4) switch
    {
        0 => Random.Next(1, 6),
        1 => Boundary + Random.Next(-1, 2),
        _ => Random.Next(1, Boundary / 2),
    };

    protected async Task Transact()
    {
        if (transaction is null)
        {
            Log("begin");
            transaction = await s.Begin();
            marks.Add(Model);
            return;
        }

        var choice = Random.Next(s.Fixture.Capabilities.HasFlag(Capability.Savepoints) ? 7 : 2);
        if (choice < 2)
        {
            var ending = choice == 0 ? Ending.Commit : Ending.Rollback;
            Log(ending.ToString());
            await transaction.End(s, ending);
            Model = ending == Ending.Commit ? Model : marks[0];
            transaction = null;
            marks.Clear();
        }
        else if (choice < 4 || marks.Count == 1)
        {
            Log($"save mark{marks.Count}");
            await transaction.Save(s, $"mark{marks.Count}");
            marks.Add(Model);
        }
        else if (choice < 6)
        {
            var mark = Random.Next(1, marks.Count);
            Log($"roll back to mark{mark}");
            await transaction.Rollback(s, $"mark{mark}");
            Model = marks[mark];
            marks.RemoveRange(mark + 1, marks.Count - mark - 1);
        }
        else
        {
            marks.RemoveAt(marks.Count - 1);
            Log($"release mark{marks.Count}");
            await transaction.Release(s, $"mark{marks.Count}");
        }
    }
}
