using LobDriver.Providers;
using Npgsql;

namespace LobDriver.PostgreSql;

/// <summary>The one statement that serves all of an array's reads from one column.</summary>
internal sealed class ColumnRead
{
    private readonly List<int> _requests = [];

    public ColumnRead(IReadOnlyList<StorageRead> reads, IEnumerable<int> requests, bool locks)
    {
        List<long> wholeKeys = [];
        List<string[]> addresses = [];
        bool allWhole = requests.All(request => CellOf(reads[request]) is { HasKey: true, WholeKey: not null });
        foreach (int request in requests)
        {
            // A keyless row is asked for under each id that it may have.
            PgCell cell = CellOf(reads[request]);
            if (allWhole)
                wholeKeys.Add(cell.WholeKey!.Value);
            else if (cell.HasKey)
                addresses.Add(cell.Key);
            else
                addresses.AddRange(cell.Lineage.Select(id => new[] { PgCell.PlaceOf(id), id }));
            while (_requests.Count < wholeKeys.Count + addresses.Count)
                _requests.Add(request);
        }

        // An offset far past the storage's limit would not fit the server's arithmetic.
        LobStorage first = reads[_requests[0]].Storage;
        long limit = first.MaxLength;
        Command = PgIo.Command(
            ((ICellStorage)first).ArraySql(locks),
            [
                PgIo.Value(_requests.ConvertAll(request => Math.Min(reads[request].Offset, limit))),
                PgIo.Value(_requests.ConvertAll(request => reads[request].Count)),
                .. allWhole ? [PgIo.Value(wholeKeys)] : Enumerable.Range(0, addresses[0].Length).Select(part => PgIo.Value(addresses.ConvertAll(address => address[part]))),
            ]);
    }

    public NpgsqlBatchCommand Command { get; }

    public static PgCell CellOf(StorageRead read) => ((ICellStorage)read.Storage).Cell;

    /// <summary>Gives the index of the read that a result row's number stands for.</summary>
    public int RequestOf(long number) => _requests[(int)number - 1];
}
