using System.Data.Common;
using System.Text;

namespace LobDriver.Faults;

/// <summary>The calls that changes are made of, for Blobs and Clobs and in either I/O mode. A Blob's value is a string with one character for each byte.</summary>
internal sealed class Client(LobConnection db, bool isText, bool isAsync, CancellationToken token = default)
{
    /// <summary>Runs whenever the driver comes back for more of a source, and between the calls of a change.</summary>
    public Action OnStep { get; init; } = () => { };

    public async Task Execute(string sql, params object[] values)
    {
        await using PreparedStatement statement = db.PrepareStatement(sql);
        Bind(statement, values);
        await Call(() => statement.ExecuteUpdate(), () => statement.ExecuteUpdateAsync(token));
    }

    public async Task ExecuteBatch(string sql, params object[][] entries)
    {
        await using PreparedStatement statement = db.PrepareStatement(sql);
        foreach (object[] values in entries)
        {
            Bind(statement, values);
            await Call(statement.AddBatch, () => statement.AddBatchAsync(token));
        }

        await Call(() => statement.ExecuteBatch(), () => statement.ExecuteBatchAsync(token));
    }

    public async Task InTransaction(Func<Task> work)
    {
        await using DbTransaction transaction = isAsync ? await db.BeginTransactionAsync(token) : db.BeginTransaction();
        await work();
        await Call(transaction.Commit, () => transaction.CommitAsync(token));
    }

    public async Task<Lob> Locate(int row)
    {
        await using PreparedStatement query = db.PrepareStatement("select body from files where id = ?");
        query.SetInt32(1, row);
        ResultSet rows = isAsync ? await query.ExecuteQueryAsync(token) : query.ExecuteQuery();
        Expect.That(isAsync ? await rows.NextAsync(token) : rows.Next(), $"row {row} is missing");
        return isText ? rows.GetClob(1)! : rows.GetBlob(1)!;
    }

    public async Task<string> Read(int row)
    {
        await using Lob lob = await Locate(row);
        using TextReader reader = lob is Clob clob ? clob.GetCharacterStream() : new StreamReader(((Blob)lob).GetBinaryStream(), Encoding.Latin1, detectEncodingFromByteOrderMarks: false);
        return isAsync ? await reader.ReadToEndAsync(token) : reader.ReadToEnd();
    }

    public Task Write(Lob lob, int position, string value) => lob is Clob clob
        ? Call(() => clob.SetString(position, value), () => clob.SetStringAsync(position, value, token))
        : Call(() => ((Blob)lob).SetBytes(position, Bytes(value)), () => ((Blob)lob).SetBytesAsync(position, Bytes(value), token));

    public Task Resize(Lob lob, int length) => Call(() => lob.Resize(length), () => lob.ResizeAsync(length, token));

    public Task WriteTogether(Lob[] lobs, int position, string value)
    {
        ClobWrite[] texts = [.. lobs.OfType<Clob>().Select(clob => new ClobWrite(clob, position, value.AsMemory()))];
        BlobWrite[] bytes = [.. lobs.OfType<Blob>().Select(blob => new BlobWrite(blob, position, Bytes(value)))];
        return isText ? Call(() => LobArray.Write(texts), () => LobArray.WriteAsync(texts, token)) : Call(() => LobArray.Write(bytes), () => LobArray.WriteAsync(bytes, token));
    }

    public async Task WriteByStream(Lob lob, string value)
    {
        if (lob is Clob clob)
        {
            await using TextWriter writer = clob.SetCharacterStream();
            foreach (char[] piece in value.Chunk(400_000))
                await Call(() => writer.Write(piece), () => writer.WriteAsync(piece, token));

            return;
        }

        await using Stream stream = ((Blob)lob).SetBinaryStream();
        foreach (byte[] piece in Bytes(value).Chunk(400_000))
            await Call(() => stream.Write(piece), () => stream.WriteAsync(piece, token).AsTask());
    }

    private static byte[] Bytes(string value) => Encoding.Latin1.GetBytes(value);

    private void Bind(PreparedStatement statement, object[] values)
    {
        foreach ((int i, object value) in values.Index())
        {
            statement.SetObject(i + 1, value is not string content ? value
                : isText ? new StreamReader(new Source(Encoding.UTF8.GetBytes(content), OnStep), bufferSize: 200_000)
                : new Source(Bytes(content), OnStep));
        }
    }

    private async Task Call(Action call, Func<Task> asyncTwin)
    {
        OnStep();
        if (isAsync)
            await asyncTwin();
        else
            call();
    }

    /// <summary>A stream that hides its length.</summary>
    private sealed class Source(byte[] content, Action onRead) : MemoryStream(content)
    {
        public override bool CanSeek => false;

        public override int Read(byte[] buffer, int offset, int count)
        {
            onRead();
            return base.Read(buffer, offset, count);
        }
    }
}
