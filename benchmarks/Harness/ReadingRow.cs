namespace LobDriver.Benchmarks;

/// <summary>A row whose ways each read one stored value and hand it to the same consumer.</summary>
internal abstract class ReadingRow : Row
{
    protected ReadingRow(Database database, byte[] content, int pieceSize, bool largeObject = false)
        : base(database)
    {
        Consumer = new Consumer(content, pieceSize);
        database.CreateFiles(largeObject ? "oid" : database.BinaryType);
        database.Execute($"insert into files values (1, {(largeObject ? "lo_from_bytea(0, $1)" : "$1")})", content);
        database.Settle();
    }

    protected Consumer Consumer { get; }

    public override void Reset() => Consumer.Begin(Thorough);

    public override void Verify() => Consumer.End();
}
