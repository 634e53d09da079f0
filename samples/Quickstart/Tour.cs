using System.Diagnostics;
using System.Security.Cryptography;
using LobDriver;

namespace Quickstart;

/// <summary>Stores a file, patches and searches a copy, and reads the original back: the same code on every storage.</summary>
internal static class Tour
{
    private const int OriginalId = 1;
    private const int CopyId = 2;

    public static async Task RunAsync(LobConnection db, FileStream file, CancellationToken token)
    {
        await StoreAsync(db, file, token);
        await using Blob original = await FindAsync(db, OriginalId, token);
        await PatchCopyAsync(db, original, token);
        await ReadBackAsync(original, token);
        Report.PeakMemory();
    }

    private static async Task StoreAsync(LobConnection db, FileStream file, CancellationToken token)
    {
        // The length is optional: a pipe has none, and a file under /proc claims to be empty.
        long? length = file.CanSeek && file.Length > 0 ? file.Length : null;
        await using var source = new ProgressStream(file, "Storing", length);

        var clock = Stopwatch.StartNew();
        await using PreparedStatement insert = db.PrepareStatement("insert into files (id, body) values (?, ?)");
        insert.SetInt32(1, OriginalId);
        insert.SetBinaryStream(2, source, length);
        await insert.ExecuteUpdateAsync(token);
        Report.Transfer("Stored", source.Position, clock.Elapsed);
    }

    // The locator is a handle, not the value, and it outlives its result set.
    private static async Task<Blob> FindAsync(LobConnection db, int id, CancellationToken token)
    {
        await using PreparedStatement select = db.PrepareStatement("select body from files where id = ?");
        select.SetInt32(1, id);
        await using ResultSet rows = await select.ExecuteQueryAsync(token);
        await rows.NextAsync(token);
        return (await rows.GetBlobAsync("body", token))!;
    }

    private static async Task PatchCopyAsync(LobConnection db, Blob original, CancellationToken token)
    {
        Report.Status("Copying");
        await using PreparedStatement insert = db.PrepareStatement("insert into files (id, body) values (?, ?)");
        insert.SetInt32(1, CopyId);
        insert.SetBlob(2, original);
        await insert.ExecuteUpdateAsync(token);

        // The write goes through to the row, with no UPDATE. Positions start at 1.
        Report.Status("Patching");
        await using Blob copy = await FindAsync(db, CopyId, token);
        byte[] marker = Guid.NewGuid().ToByteArray();
        long middle = (await copy.GetLengthAsync(token) / 2) + 1;
        await copy.SetBytesAsync(middle, marker, token);
        Report.Line("Patched", $"a copy, with {marker.Length} bytes at position {middle:N0}");

        Report.Status("Searching");
        long found = await copy.PositionAsync(marker, cancellationToken: token);
        Report.Line("Found", $"the patch at position {found:N0}");
    }

    private static async Task ReadBackAsync(Blob original, CancellationToken token)
    {
        var clock = Stopwatch.StartNew();
        await using Stream body = await original.GetBinaryStreamAsync(cancellationToken: token);
        await using var source = new ProgressStream(body, "Reading", body.Length);
        byte[] hash = await SHA256.HashDataAsync(source, token);
        Report.Transfer("Read back", source.Position, clock.Elapsed);
        Report.Line("SHA-256", Convert.ToHexStringLower(hash));
    }
}
