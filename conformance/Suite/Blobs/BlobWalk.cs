using System.Data.Common;
using System.Globalization;

namespace LobDriver.Conformance;

/// <summary>
/// Makes seeded random calls on a Blob and on a byte array, and compares every answer.
/// The environment variable LOBDRIVER_SEED picks other sequences.
/// </summary>
internal sealed class BlobWalk(Scenario s, int boundary, Random random)
{
    private readonly List<string> log = [];

    // What a rollback returns to: the start of the transaction, then each savepoint.
    private readonly List<byte[]> marks = [];
    private readonly List<Blob> locators = [];
    private DbTransaction? transaction;
    private byte[] model = [];

    private Blob Blob => locators[random.Next(locators.Count)];

    public static async Task Run(Scenario s, WalkProfile profile)
    {
        var seed = int.Parse(Environment.GetEnvironmentVariable("LOBDRIVER_SEED") ?? "0", CultureInfo.InvariantCulture);
        await s.Reconnect(profile.Options);
        var walk = new BlobWalk(s, profile.Boundary, new Random(unchecked((seed * 7919) + profile.Boundary + (profile.Steps * 2) + (s.IsAsync ? 1 : 0))));
        try
        {
            await walk.Take(profile.Steps);
        }
        catch (Exception error) when (!error.Message.StartsWith(Xunit.v3.DynamicSkipToken.Value, StringComparison.Ordinal))
        {
            throw new InvalidOperationException($"Seed {seed} failed after:\n{string.Join('\n', walk.log.TakeLast(30))}", error);
        }
    }

    private async Task Take(int steps)
    {
        model = Content(boundary + random.Next(-1, 2));
        locators.Add(await s.BlobHolding(model));
        List<Func<Task>> moves = [Write, Write, Append, Truncate, WriteStream, Read, Read, Length, Search, ReadStream];
        if (!s.IsTemporary)
            moves.AddRange(Transact, Transact, Transact, Rebind, Relocate, CheckRow);

        for (var step = 0; step < steps; step++)
            await moves[random.Next(moves.Count)]();

        log.Add("end");
        if (transaction is not null)
            await transaction.Commit(s);
        await s.AssertHolds(Blob, model);
    }

    private async Task Write()
    {
        var (position, bytes) = (Offset() + 1, Content(Count()));
        log.Add($"write {bytes.Length} at {position}");
        Assert.Equal(bytes.Length, await Blob.SetBytes(s, position, bytes));
        model = Patched(model, position, bytes);
    }

    private async Task WriteStream()
    {
        var (position, bytes) = (Offset() + 1, Content(Count()));
        var pieceSize = random.Next(bytes.Length / 20, bytes.Length) + 1;
        log.Add($"stream {bytes.Length} to {position} in pieces of {pieceSize}");
        await Blob.WriteByStream(s, position, bytes, pieceSize);
        model = Patched(model, position, bytes);
    }

    private async Task Append()
    {
        var bytes = Content(model.Length > boundary ? random.Next(1, 300) : Count());
        log.Add($"append {bytes.Length}");
        await Blob.Append(s, bytes);
        model = [.. model, .. bytes];
    }

    private async Task Truncate()
    {
        var length = Math.Min(Offset(), model.Length);
        log.Add($"truncate to {length}");
        await Blob.Truncate(s, length);
        model = model[..length];
    }

    private async Task Length()
    {
        log.Add("length");
        Assert.Equal(model.Length, await Blob.GetLength(s));
    }

    private async Task Read()
    {
        var (position, count) = (Offset() + 1, Count());
        log.Add($"read {count} at {position}");
        Expect.Bytes(Slice(model, position, count), await Blob.GetBytes(s, position, count));
    }

    private async Task ReadStream()
    {
        var start = Math.Min(Offset(), model.Length);
        log.Add($"open a stream at {start + 1}");
        await using var stream = await Blob.GetBinaryStream(s, start + 1);
        Assert.Equal(model.Length - start, stream.Length);
        for (var reads = 0; reads < 3; reads++)
        {
            if (random.Next(2) == 0)
                stream.Position = random.Next(model.Length - start + 1);
            var (position, count) = (start + (int)stream.Position + 1, Count());
            log.Add($"  read {count} at {position}");
            Expect.Bytes(Slice(model, position, count), await stream.Take(s, count));
        }
    }

    private async Task Search()
    {
        var found = Slice(model, Math.Max(1, Offset() - 2), random.Next(1, 9));
        var pattern = found.Length > 0 ? found : [0];
        var (start, occurrence) = (random.Next(2) == 0 ? 1 : Offset() + 1, random.Next(1, 4));
        log.Add($"search {Convert.ToHexString(pattern)} from {start}, occurrence {occurrence}");
        Assert.Equal(Find(pattern, start, occurrence), await Blob.Position(s, pattern, start, occurrence));
    }

    private async Task Rebind()
    {
        model = Content(Offset());
        log.Add($"update to {model.Length} bytes");
        await s.Execute("update files set body = ?", random.Next(2) == 0 ? model : new SourceStream(model));
    }

    private async Task Relocate()
    {
        log.Add("another locator");
        locators.Add(await s.Locate(Rows.FirstId));
    }

    private Task CheckRow()
    {
        log.Add("check the row");
        return s.AssertStored(Rows.FirstId, model);
    }

    private async Task Transact()
    {
        if (transaction is null)
        {
            log.Add("begin");
            transaction = await s.Begin();
            marks.Add(model);
            return;
        }

        var choice = random.Next(s.Fixture.Capabilities.HasFlag(Capability.Savepoints) ? 7 : 2);
        if (choice < 2)
        {
            var ending = choice == 0 ? Ending.Commit : Ending.Rollback;
            log.Add(ending.ToString());
            await transaction.End(s, ending);
            model = ending == Ending.Commit ? model : marks[0];
            transaction = null;
            marks.Clear();
        }
        else if (choice < 4 || marks.Count == 1)
        {
            log.Add($"save mark{marks.Count}");
            await transaction.Save(s, $"mark{marks.Count}");
            marks.Add(model);
        }
        else if (choice < 6)
        {
            var mark = random.Next(1, marks.Count);
            log.Add($"roll back to mark{mark}");
            await transaction.Rollback(s, $"mark{mark}");
            model = marks[mark];
            marks.RemoveRange(mark + 1, marks.Count - mark - 1);
        }
        else
        {
            marks.RemoveAt(marks.Count - 1);
            log.Add($"release mark{marks.Count}");
            await transaction.Release(s, $"mark{marks.Count}");
        }
    }

    private long Find(byte[] pattern, int start, int occurrence)
    {
        for (var offset = start - 1; offset + pattern.Length <= model.Length; offset++)
        {
            if (model[offset] == pattern[0] && model.AsSpan(offset).StartsWith(pattern) && --occurrence == 0)
                return offset + 1;
        }

        return -1;
    }

    private int Offset() => Math.Max(0, random.Next(6) switch
    {
        0 => random.Next(3),
        1 or 2 => boundary + random.Next(-2, 3),
        3 => model.Length + random.Next(-2, 3),
        _ => random.Next(boundary + (boundary / 4)),
    });

    private int Count() => random.Next(4) switch
    {
        0 => random.Next(1, 6),
        1 => boundary + random.Next(-1, 2),
        _ => random.Next(1, boundary / 2),
    };

    private byte[] Content(int length) => random.Next(3) == 0 ? Repetitive(length, random.Next()) : Noise(length, random.Next());
}
