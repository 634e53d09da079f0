using System.Runtime.CompilerServices;

namespace LobDriver.Conformance.Runners;

/// <summary>A connection that its owner forgot to dispose.</summary>
public sealed class SqliteLeakTests : ConformanceTests<SqliteFixture>
{
    private const int MaxCollections = 20;

    [Behaviour("sqlite.leaked", Standard.LobDriver, "A leaked connection is collected, and its locks end.", Given = Premise.KeylessTables)]
    public async Task ALeakedConnectionLetsGo(Scenario s)
    {
        var table = s.CreateTable(TableShape.NoKey);
        await s.Insert(1, Noise(VeryLarge), table);
        var leaked = await Task.Run(() => Leak(s, table));
        for (var round = 0; round < MaxCollections && leaked.IsAlive; round++)
        {
            await Task.Delay(10, s.Token);
            GC.Collect();
            GC.WaitForPendingFinalizers();
        }

        Assert.False(leaked.IsAlive);
        Assert.Equal(1, await s.Execute($"delete from {table.Name}"));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static async Task<WeakReference> Leak(Scenario s, Table table)
    {
        var db = s.Fixture.Connect(Keys.AddTo(null));
        await db.Open(s);
        await db.Execute(s, "begin immediate");
        await db.Execute(s, $"update {table.Name} set body = ?", Noise(VeryLarge, 1));
        var rows = await db.QueryRow(s, $"select body from {table.Name}");
        var stream = await (await rows.RequireBlob(s, 1)).GetBinaryStream(s);
        await stream.Take(s, 1);
        return new WeakReference(db);
    }
}
