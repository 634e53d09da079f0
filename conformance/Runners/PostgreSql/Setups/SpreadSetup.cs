using LobDriver.TestServers;
using Npgsql;

namespace LobDriver.Conformance.Runners;

/// <summary>With the chunks of data spread over two more clusters.</summary>
internal sealed class SpreadSetup(ScratchDatabase database) : Setup(database)
{
    private readonly ThrowawayCluster[] shards = [ThrowawayCluster.Create(), ThrowawayCluster.Create()];

    public override void Prepare()
    {
        CreateChunkTables();
        using var connection = new NpgsqlConnection(ConnectionString).WithLobs();
        connection.Open();
        connection.SpreadChunks(shards.Select(shard => shard.ConnectionString));

        // Tests that damage chunks find them here, wherever they are.
        Administer("""
            create view lobdriver.all_chunks as
              select * from lobdriver.chunks union all select lob, chunk, data from lobdriver.far_chunks join lobdriver.nodes using (lob, chunk);
            create function lobdriver.change_chunk() returns trigger language plpgsql as $$
            declare
              home text;
            begin
              foreach home in array array['chunks', 'far_chunks'] loop
                execute format(case tg_op when 'DELETE' then 'delete from lobdriver.%I' else 'update lobdriver.%I set data = $3' end || ' where lob = $1 and chunk = $2', home)
                using old.lob, old.chunk, new.data;
              end loop;
              return old;
            end $$;
            create trigger change instead of update or delete on lobdriver.all_chunks for each row execute function lobdriver.change_chunk()
            """);
    }

    public override string ChunkTable(string name) => base.ChunkTable(name == "chunks" ? "all_chunks" : name);

    public override void Reset()
    {
        base.Reset();
        Administer("delete from lobdriver.far_chunks");
    }

    public override void Dispose()
    {
        base.Dispose();
        Array.ForEach(shards, shard => shard.Dispose());
    }
}
