using LobDriver.TestServers;

namespace LobDriver.Benchmarks;

/// <summary>Streams 128 MiB out of or into a chunked column that is spread over two more clusters, beside one on a single server. It has no goal.</summary>
internal sealed class SpreadStream(Database spread, Database single, bool writes) : Row(spread)
{
    private const int SizeInMiB = 128;

    private static readonly Lazy<byte[]> Content = new(() => Payload.Incompressible(SizeInMiB * Payload.MiB));

    private readonly Consumer _consumer = new(Content.Value, Consumer.StreamingPiece);
    private LobConnection? _written;

    public required LobConnection Single { get; init; }

    public static Entry Create(string name) => new(name, Engine.PostgreSql, async spread =>
    {
        using ThrowawayCluster first = ThrowawayCluster.Create(), second = ThrowawayCluster.Create();
        using var other = new ScratchStore(Engine.PostgreSql);
        using LobConnection spreading = CreateFiles(spread), single = CreateFiles(other.Database);
        spreading.SpreadChunks([first.ConnectionString, second.ConnectionString]);

        foreach (bool writes in (bool[])[false, true])
        {
            using var row = new SpreadStream(spread, other.Database, writes) { Single = single };
            foreach (Io io in Io.Modes)
            {
                Medians medians = await Sampler.MeasureAsync(row, io);
                string speeds = $"{SizeInMiB / medians.LobDriver.Seconds:F0} MiB/s on three clusters, {SizeInMiB / medians.Tuned.Seconds:F0} MiB/s on one";
                Table.PrintNote($"{name}-{(writes ? "write" : "read")}", $"{io.Name,-5}  {speeds}");
            }
        }
    });

    public override Task WithLobDriver(Io io) => writes ? Write(io, Lobs) : Read(io, Lobs);

    public override Task Tuned(Io io) => writes ? Write(io, Single) : Read(io, Single);

    public override void Reset()
    {
        _consumer.Begin(Thorough);
        if (!writes)
            return;
        Database.Execute("truncate files, lobdriver.nodes, lobdriver.chunks, lobdriver.far_chunks");
        single.Execute("truncate files, lobdriver.nodes, lobdriver.chunks");
    }

    public override void Verify()
    {
        if (writes)
            Read(Io.Sync, _written!).GetAwaiter().GetResult();
        _consumer.End();
    }

    private static LobConnection CreateFiles(Database database)
    {
        database.Execute("create table files (id integer primary key)");
        LobConnection connection = database.OpenWithLobs();
        connection.ChunkedLobs.AddBlobColumn("files", "body");
        Insert(Io.Sync, connection).GetAwaiter().GetResult();
        return connection;
    }

    private static async Task Insert(Io io, LobConnection connection)
    {
        using PreparedStatement insert = connection.PrepareStatement("insert into files values (1, ?)");
        insert.SetBinaryStream(1, new MemoryStream(Content.Value), Content.Value.Length);
        _ = io.IsAsync ? await insert.ExecuteUpdateAsync() : insert.ExecuteUpdate();
    }

    private Task Write(Io io, LobConnection connection)
    {
        _written = connection;
        return Insert(io, connection);
    }

    private async Task Read(Io io, LobConnection connection)
    {
        await using (io.Own(await io.SelectBody<Blob>(connection, Database.SelectBody), out Blob body))
        await using (io.Own(io.IsAsync ? await body.GetBinaryStreamAsync() : body.GetBinaryStream(), out Stream stream))
            await _consumer.Drain(io, stream);
    }
}
