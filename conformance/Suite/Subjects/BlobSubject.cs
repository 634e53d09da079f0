using System.Text;

namespace LobDriver.Conformance;

internal sealed class BlobSubject(Scenario s, Blob blob) : Subject(s, blob)
{
    public static byte[] Bytes(string value) => Encoding.Latin1.GetBytes(value);

    public static string Units(ReadOnlySpan<byte> bytes) => Encoding.Latin1.GetString(bytes);

    public override Subject Clone() => new BlobSubject(S, Blob.Clone());

    public override async Task<string> Fetch(long position, int length) => Units(await Blob.GetBytes(S, position, length));

    public override async Task<string> Read(long position, int length)
    {
        var buffer = new byte[length];
        var count = await Blob.Read(S, position, buffer);
        return Units(buffer.AsSpan(0, count));
    }

    public override Task<int> Write(long position, string value) => Blob.SetBytes(S, position, Bytes(value));

    public override Task Append(string value) => Blob.Append(S, Bytes(value));

    public override Task Append(Subject source, IProgress<long>? progress = null) =>
        S.Run(() => Blob.Append(source.Blob, progress), () => Blob.AppendAsync(source.Blob, progress, S.Token));

    public override Task Insert(long position, string value) =>
        S.Run(() => Blob.Insert(position, Bytes(value)), () => Blob.InsertAsync(position, Bytes(value), S.Token));

    public override Task<long> CopyFrom(Subject source, long? length = null, long position = 1, long from = 1, IProgress<long>? progress = null) =>
        S.Get(() => Blob.CopyFrom(source.Blob, length, position, from, progress), () => Blob.CopyFromAsync(source.Blob, length, position, from, progress, S.Token));

    public override Task<int> Compare(Subject other, long? length = null, long position = 1, long otherPosition = 1) =>
        S.Get(() => Blob.Compare(other.Blob, length, position, otherPosition), () => Blob.CompareAsync(other.Blob, length, position, otherPosition, S.Token));

    public override Task<long> Position(string pattern, long start = 1, int occurrence = 1) => Blob.Position(S, Bytes(pattern), start, occurrence);

    public override Task<long> Position(Subject pattern, long start = 1, int occurrence = 1) =>
        S.Get(() => Blob.Position(pattern.Blob, start, occurrence), () => Blob.PositionAsync(pattern.Blob, start, occurrence, S.Token));

    public override async Task<string> ReadByStream(long position = 1, long? length = null) => Units(await Blob.ReadByStream(S, position, length));

    public override Task WriteByStream(long position, string value, int pieceSize = 70_001) => Blob.WriteByStream(S, position, Bytes(value), pieceSize);
}
