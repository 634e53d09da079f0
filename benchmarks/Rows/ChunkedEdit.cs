namespace LobDriver.Benchmarks;

/// <summary>Patches or appends 4 KiB to a chunked value of 2 GiB, in auto-commit. The same on 20 MiB stands as tuned.</summary>
internal sealed class ChunkedEdit(Database database, bool appends) : Row(database)
{
    private const long Large = 2L << 30;
    private const long Small = 20 * Payload.MiB;

    private readonly byte[] _piece = Payload.Incompressible(4 * Payload.KiB);
    private readonly Random _random = new(1);
    private (long Size, long Position) _last;

    public override double TunedGoal => 2;

    public static Entry Create(string name, Engine engine) => new(name, engine, async database =>
    {
        Fill(database);
        foreach ((string edit, bool appends) in new[] { ("patch", false), ("append", true) })
            await Entry.Timed(name.Replace("edit", edit, StringComparison.Ordinal), engine, _ => new ChunkedEdit(database, appends)).Run(database);
    });

    public override Task WithLobDriver(Io io) => Edit(io, Large);

    public override Task Tuned(Io io) => Edit(io, Small);

    public override void Reset() => _random.NextBytes(_piece);

    public override void Verify()
    {
        using Blob body = Select(Io.Sync, _last.Size).GetAwaiter().GetResult();
        Expect.That(body.GetBytes(appends ? body.GetLength() - _piece.Length + 1 : _last.Position, _piece.Length).SequenceEqual(_piece), "the stored bytes differ");
    }

    private static void Fill(Database database)
    {
        database.Execute("create table files (id bigint primary key)");
        using LobConnection connection = database.OpenWithLobs();
        connection.ChunkedLobs.AddBlobColumn("files", "body");
        using PreparedStatement insert = connection.PrepareStatement("insert into files values (?, ?)");
        foreach (long size in new[] { Large, Small })
        {
            using var source = new GeneratedStream(size);
            insert.SetInt64(1, size);
            insert.SetBinaryStream(2, source);
            insert.ExecuteUpdate();
        }

        database.Settle();
    }

    private Task<Blob> Select(Io io, long size) => io.SelectBody<Blob>(Lobs, $"select body from files where id = {size}");

    private async Task Edit(Io io, long size)
    {
        _last = (size, _random.NextInt64(1, size - _piece.Length));
        using Blob body = await Select(io, size);
        if (io.IsAsync)
            await (appends ? body.AppendAsync(_piece) : body.SetBytesAsync(_last.Position, _piece));
        else if (appends)
            body.Append(_piece);
        else
            body.SetBytes(_last.Position, _piece);
    }
}
