namespace LobDriver.Conformance;

/// <remarks>A text of even length goes to the overload for a string, and one of odd length to that for a span.</remarks>
internal sealed class ClobSubject(Scenario s, Clob clob) : Subject(s, clob)
{
    public override Subject Clone() => new ClobSubject(S, Clob.Clone());

    public override Task<string> Fetch(long position, int length) =>
        S.Get(() => Clob.GetSubString(position, length), () => Clob.GetSubStringAsync(position, length, S.Token));

    public override async Task<string> Read(long position, int length)
    {
        var buffer = new char[length];
        return new(buffer, 0, await S.Get(() => Clob.Read(position, buffer), () => Clob.ReadAsync(position, buffer, S.Token)));
    }

    public override Task<int> Write(long position, string value) => int.IsEvenInteger(value.Length)
        ? S.Get(() => Clob.SetString(position, value), () => Clob.SetStringAsync(position, value, S.Token))
        : S.Get(() => Clob.SetString(position, value.AsSpan()), () => Clob.SetStringAsync(position, value.AsMemory(), S.Token));

    public override Task Append(string value) => int.IsEvenInteger(value.Length)
        ? S.Run(() => Clob.Append(value), () => Clob.AppendAsync(value, S.Token))
        : S.Run(() => Clob.Append(value.AsSpan()), () => Clob.AppendAsync(value.AsMemory(), S.Token));

    public override Task Append(Subject source, IProgress<long>? progress = null) =>
        S.Run(() => Clob.Append(source.Clob, progress), () => Clob.AppendAsync(source.Clob, progress, S.Token));

    public override Task Insert(long position, string value) => int.IsEvenInteger(value.Length)
        ? S.Run(() => Clob.Insert(position, value), () => Clob.InsertAsync(position, value, S.Token))
        : S.Run(() => Clob.Insert(position, value.AsSpan()), () => Clob.InsertAsync(position, value.AsMemory(), S.Token));

    public override Task<long> CopyFrom(Subject source, long? length = null, long position = 1, long from = 1, IProgress<long>? progress = null) =>
        S.Get(() => Clob.CopyFrom(source.Clob, length, position, from, progress), () => Clob.CopyFromAsync(source.Clob, length, position, from, progress, S.Token));

    public override Task<int> Compare(Subject other, long? length = null, long position = 1, long otherPosition = 1) =>
        S.Get(() => Clob.Compare(other.Clob, length, position, otherPosition), () => Clob.CompareAsync(other.Clob, length, position, otherPosition, S.Token));

    public override Task<long> Position(string pattern, long start = 1, int occurrence = 1) => int.IsEvenInteger(pattern.Length)
        ? S.Get(() => Clob.Position(pattern, start, occurrence), () => Clob.PositionAsync(pattern, start, occurrence, S.Token))
        : S.Get(() => Clob.Position(pattern.AsSpan(), start, occurrence), () => Clob.PositionAsync(pattern.AsMemory(), start, occurrence, S.Token));

    public override Task<long> Position(Subject pattern, long start = 1, int occurrence = 1) =>
        S.Get(() => Clob.Position(pattern.Clob, start, occurrence), () => Clob.PositionAsync(pattern.Clob, start, occurrence, S.Token));

    public override async Task<string> ReadByStream(long position = 1, long? length = null)
    {
        using var reader = await Clob.GetCharacterStream(S, position, length);
        return await reader.ReadToEnd(S);
    }

    public override async Task WriteByStream(long position, string value, int pieceSize = 70_001)
    {
        var writer = await Clob.SetCharacterStream(S, position);
        for (var at = 1; at <= value.Length; at += pieceSize)
            await writer.Write(S, value.Part(at, pieceSize));
        await writer.Dispose(S);
    }
}
