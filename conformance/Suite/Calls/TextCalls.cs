namespace LobDriver.Conformance;

/// <summary>The calls of text readers and writers, and those that open them, in the scenario's I/O mode.</summary>
internal static class TextCalls
{
    public static Task<Clob?> GetClob(this ResultSet rows, Scenario s, int column) => s.Get(() => rows.GetClob(column), () => rows.GetClobAsync(column, s.Token));

    public static Task<TextReader> GetCharacterStream(this Clob clob, Scenario s, long position = 1, long? length = null) =>
        s.Get(() => clob.GetCharacterStream(position, length), () => clob.GetCharacterStreamAsync(position, length, s.Token));

    public static Task<TextWriter> SetCharacterStream(this Clob clob, Scenario s, long position = 1) =>
        s.Get(() => clob.SetCharacterStream(position), () => clob.SetCharacterStreamAsync(position, s.Token));

    public static Task<Stream> GetAsciiStream(this Clob clob, Scenario s, long position = 1, long? length = null) =>
        s.Get(() => clob.GetAsciiStream(position, length), () => clob.GetAsciiStreamAsync(position, length, s.Token));

    public static Task<Stream> SetAsciiStream(this Clob clob, Scenario s, long position = 1) =>
        s.Get(() => clob.SetAsciiStream(position), () => clob.SetAsciiStreamAsync(position, s.Token));

    /// <summary>Reads <paramref name="count"/> units, or as many as are left.</summary>
    public static async Task<string> Take(this TextReader reader, Scenario s, int count)
    {
        var buffer = new char[count];
        return new(buffer, 0, s.IsAsync ? await reader.ReadBlockAsync(buffer, s.Token) : reader.ReadBlock(buffer));
    }

    public static Task<string> ReadToEnd(this TextReader reader, Scenario s) => s.Get(reader.ReadToEnd, () => reader.ReadToEndAsync(s.Token));

    public static Task<string?> ReadLine(this TextReader reader, Scenario s) => s.Get(reader.ReadLine, () => reader.ReadLineAsync(s.Token).AsTask());

    public static Task Write(this TextWriter writer, Scenario s, string text) => s.Run(() => writer.Write(text), () => writer.WriteAsync(text.AsMemory(), s.Token));

    public static Task Flush(this TextWriter writer, Scenario s) => s.Run(writer.Flush, () => writer.FlushAsync(s.Token));
}
