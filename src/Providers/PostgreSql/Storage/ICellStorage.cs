using LobDriver.Providers;
using Npgsql;

namespace LobDriver.PostgreSql;

/// <summary>What <see cref="PgBatch"/> needs of a storage.</summary>
internal interface ICellStorage
{
    PgCell Cell { get; }

    /// <summary>A query over <see cref="CellSql.FromMany"/> for each request's number, large object, bytes and, if it locks, length and <see cref="SnapshotCheck.IsNeeded"/>.</summary>
    string ArraySql(bool locks);

    void OnFound(uint oid);

    void OnLocked(bool readsSnapshot);

    /// <summary>One statement that makes the change and returns a text for <see cref="OnSpliced"/>, or null if it takes several.</summary>
    NpgsqlBatchCommand? TrySpliceCommand(LobSplice splice, ReadOnlyMemory<byte> data);

    void OnSpliced(string? result);
}
