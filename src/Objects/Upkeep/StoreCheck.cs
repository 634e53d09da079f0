using System.IO.Hashing;
using static System.FormattableString;

namespace LobDriver.Objects;

/// <summary>
/// Checks a store in one pass and in bounded memory. The objects say which rows the index and the LOBs must have:
/// adding a hash of each of those, and taking away one of each row that is there, must leave nothing.
/// </summary>
internal sealed class StoreCheck(StoreCore core, IoMode io)
{
    private const int MaxProblems = 100;

    private readonly List<string> _problems = [];
    private readonly Dictionary<long, ulong> _indexSums = [];
    private ulong _lobSum;
    private long _objects;

    public async ValueTask<StoreReport> RunAsync()
    {
        _problems.AddRange(await core.Dialect.FindDamageAsync(core.Db, io).ConfigureAwait(false));
        if (_problems.Count > 0)
            return new StoreReport(0, _problems);

        await SumObjectsAsync().ConfigureAwait(false);
        await CheckIndexAsync().ConfigureAwait(false);
        await CheckLobsAsync().ConfigureAwait(false);
        await CheckRowsAsync().ConfigureAwait(false);
        await CheckElementsAsync().ConfigureAwait(false);
        await CheckChunksAsync().ConfigureAwait(false);
        return new StoreReport(_objects, _problems);
    }

    private static ulong Hash(long lob, long owner, bool isText) => XxHash3.HashToUInt64(BitConverter.GetBytes(isText ? -lob : lob), owner);

    private static string OwnersOf(string kinds) => $"SELECT o.id FROM {StoreTables.Objects} o JOIN {StoreTables.Names} n ON n.id = o.extent WHERE n.name IN ({kinds})";

    private ValueTask SumObjectsAsync()
    {
        const string Sql = $"SELECT id, extent, body FROM {StoreTables.Objects} WHERE id > ? ORDER BY id";
        Pages<(long, long, string)> objects = core.Reader.Page(Sql, _ => new([]), [0L], row => (row.GetInt64(1), row.GetInt64(2), row.GetString(3)!));
        return objects.ForEachPageAsync(AddObjectsAsync, io);
    }

    private async ValueTask AddObjectsAsync(IEnumerable<(long Id, long Extent, string Body)> objects)
    {
        foreach ((long id, long extent, string body) in objects)
        {
            _objects++;
            foreach ((string name, object value) in TryRead(() => BodyText.Read(body, core), Invariant($"Object {id} cannot be read.")) ?? [])
            {
                if (value is StoredLob lob)
                    _lobSum = unchecked(_lobSum + Hash(lob.Id, id, lob.IsText));
                else
                    AddEntry(await core.Names.FindAsync(extent, name, io).ConfigureAwait(false) ?? StoreTables.NoId, XxHash3.HashToUInt64(SortKeys.Of(value), id));
            }
        }
    }

    private async ValueTask CheckIndexAsync()
    {
        await ScanAsync($"SELECT attribute, sort, object FROM {StoreTables.Index}", row =>
        {
            long attribute = row.GetInt64(1);
            ulong hash = XxHash3.HashToUInt64(row.GetBytes(2), row.GetInt64(3));
            AddEntry(attribute, unchecked(0 - hash));
        }).ConfigureAwait(false);
        foreach (long attribute in _indexSums.Where(sum => sum.Value != 0).Select(sum => sum.Key).Take(MaxProblems))
        {
            List<string?> names = await core.Db.QueryAsync($"SELECT name FROM {StoreTables.Names} WHERE id = ?", row => row.GetString(1), io, attribute).ConfigureAwait(false);
            Note($"The index of the attribute '{names.FirstOrDefault()}' differs from the objects.");
        }
    }

    private async ValueTask CheckLobsAsync()
    {
        const string Sql = $"SELECT id, owner, CASE WHEN chars IS NULL THEN 0 ELSE 1 END FROM {StoreTables.Lobs} WHERE (chars IS NULL) <> (bytes IS NULL) AND owner <> {DroppedLobs.NoOwner}";
        await ScanAsync(Sql, row => _lobSum = unchecked(_lobSum - Hash(row.GetInt64(1), row.GetInt64(2), row.GetBoolean(3)))).ConfigureAwait(false);
        if (_lobSum != 0)
            Note("The LOBs differ from those that the objects have.");
    }

    private async ValueTask CheckRowsAsync()
    {
        long high = await core.Ids.ReadHighAsync(io).ConfigureAwait(false);
        string setsAndMaps = OwnersOf($"'{CollectionKinds.Set}', '{CollectionKinds.Map}'");
        const string Namespaces = $"SELECT id FROM {StoreTables.Names} WHERE parent = 0";
        (string Sql, string Problem)[] queries =
        [
            ($"SELECT id FROM {StoreTables.Objects} o WHERE NOT EXISTS (SELECT 1 FROM {StoreTables.Names} WHERE id = o.extent)", "Object # has no schema."),
            (Invariant($"SELECT max(id) FROM {StoreTables.Objects} HAVING max(id) / {1 << IdSequence.LowBits} > {high}"), "The sequence is behind the id #."),
            ($"SELECT owner FROM {StoreTables.Items} GROUP BY owner HAVING min(place) <> 0 OR max(place) + 1 <> count(*) OR count(DISTINCT place) <> count(*)", "List # has gaps or repeats."),
            ($"SELECT owner FROM {StoreTables.Items} EXCEPT {OwnersOf($"'{CollectionKinds.List}'")}", "List # is gone, and its elements remain."),
            ($"SELECT owner FROM {StoreTables.Entries} EXCEPT {setsAndMaps} EXCEPT {Namespaces}", "Set or map # is gone, and its elements remain."),
        ];
        foreach ((string sql, string problem) in queries)
            await ScanAsync(sql, row => Note(problem.Replace("#", row.GetString(1), StringComparison.Ordinal))).ConfigureAwait(false);
    }

    private ValueTask<bool> CheckElementsAsync() =>
        ScanAsync($"SELECT owner, value, NULL FROM {StoreTables.Items} UNION ALL SELECT owner, value, sort FROM {StoreTables.Entries}", CheckElement);

    private void CheckElement(ResultSet row)
    {
        string problem = $"Collection {row.GetString(1)} has an element that cannot be read or found.";
        if (TryRead(() => BodyText.ReadElements(row.GetString(2)!, 1), problem) is not [object key, ..])
            return;
        if (row.GetBytes(3) is { } sort && !sort.AsSpan().SequenceEqual(SortKeys.Unique(key)))
            Note(problem);
    }

    private async ValueTask CheckChunksAsync()
    {
        ChunkReport chunks = io.IsAsync ? await core.Db.ChunkedLobs.VerifyAsync(io.CancellationToken).ConfigureAwait(false) : core.Db.ChunkedLobs.Verify();
        if (chunks.Damaged + chunks.Missing > 0)
            Note(Invariant($"Of the database's chunks, {chunks.Damaged} are damaged and {chunks.Missing} missing."));
    }

    private T? TryRead<T>(Func<T> read, string problem)
        where T : class
    {
        try
        {
            return read();
        }
        catch (LobDriverException damage) when (damage.Code == LobErrorCode.StoreDamaged)
        {
            Note(problem);
            return null;
        }
    }

    private void AddEntry(long attribute, ulong hash) => _indexSums[attribute] = unchecked(_indexSums.GetValueOrDefault(attribute) + hash);

    private void Note(string problem)
    {
        if (_problems.Count < MaxProblems)
            _problems.Add(problem);
    }

    private ValueTask<bool> ScanAsync(string sql, Action<ResultSet> visit) => core.Db.WithRowsAsync(
        sql,
        [],
        LobFetchMode.Snapshot,
        default,
        async rows =>
        {
            while (await rows.NextAsync(io).ConfigureAwait(false))
                visit(rows);
            return true;
        },
        io);
}
