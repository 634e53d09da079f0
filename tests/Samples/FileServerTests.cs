using System.Net;
using System.Net.Http.Headers;
using LobDriver.TestServers;

namespace LobDriver.Samples.Tests;

public sealed class FileServerTests : IDisposable
{
    private const long Length = 500_000_000;

    // A prime period, so that a range from the wrong place shows.
    private static readonly byte[] Period = Noise(1_000_003);

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("lobdriver-server-");
    private ScratchDatabase? _postgres;

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    public void Dispose()
    {
        _postgres?.Dispose();
        _folder.Delete(recursive: true);
    }

    [Theory]
    [InlineData("sqlite")]
    [InlineData("postgres")]
    public async Task ServesRangesOfALargeUploadInBoundedMemory(string database)
    {
        using RunningServer server = await StartAsync(database);
        await UploadAsync(server, "small", 10_000_000);
        await CheckRangeAsync(server, "small", 5, 9_000_000);
        long before = server.PeakMemory;

        await UploadAsync(server, "large", Length);
        await Task.WhenAll(Enumerable.Range(0, 8).Select(client => CheckRangeAsync(server, "large", client * (Length / 8), Length / 8)));

        long growth = (server.PeakMemory - before) >> 20;
        TestContext.Current.SendDiagnosticMessage($"{database}: peak memory grew by {growth} MiB");
        Assert.InRange(growth, 0, 128);
    }

    [Theory]
    [InlineData("sqlite")]
    [InlineData("postgres")]
    public async Task ReplacesRefusesAndDeletes(string database)
    {
        using RunningServer server = await StartAsync(database);
        HttpClient client = server.Client;
        string path = "files/" + Uri.EscapeDataString("it's <b>\"é\".html");
        Assert.Equal(IPAddress.Loopback.ToString(), client.BaseAddress!.Host);
        Assert.Equal(HttpStatusCode.NotFound, (await client.GetAsync(path, Token)).StatusCode);

        await client.PutAsync(path, new StringContent("old"), Token);
        EntityTagHeaderValue old = (await client.GetAsync(path, Token)).Headers.ETag!;
        await client.PutAsync(path, new StringContent("newer"), Token);
        await Assert.ThrowsAsync<HttpRequestException>(() => client.PutAsync(path, new Repeated(3_000_000, breaksOff: true), Token));

        // A download that resumes an older version gets the whole of the new one.
        HttpResponseMessage resumed = await SendAsync(server, path, request => (request.Range, request.IfRange) = (new(1, null), new(old)));
        Assert.Equal(("newer", "attachment"), (await resumed.Content.ReadAsStringAsync(Token), resumed.Content.Headers.ContentDisposition!.DispositionType));
        Assert.Equal(HttpStatusCode.RequestedRangeNotSatisfiable, (await SendAsync(server, path, request => request.Range = new(5, null))).StatusCode);
        Assert.Equal(HttpStatusCode.BadRequest, (await SendAsync(server, path, request => request.Host = "other.example")).StatusCode);
        Assert.Equal(HttpStatusCode.NoContent, (await client.DeleteAsync(path, Token)).StatusCode);
        Assert.Equal(HttpStatusCode.NotFound, (await client.GetAsync(path, Token)).StatusCode);
    }

    private static byte[] Noise(int length)
    {
        byte[] bytes = new byte[length];
        new Random(1).NextBytes(bytes);
        return bytes;
    }

    private static async Task UploadAsync(RunningServer server, string name, long length) =>
        Assert.Equal(HttpStatusCode.Created, (await server.Client.PutAsync($"files/{name}", new Repeated(length), Token)).StatusCode);

    private static Task<HttpResponseMessage> SendAsync(RunningServer server, string path, Action<HttpRequestHeaders> setHeaders)
    {
        var request = new HttpRequestMessage(HttpMethod.Get, path);
        setHeaders(request.Headers);
        return server.Client.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, Token);
    }

    private static async Task CheckRangeAsync(RunningServer server, string name, long start, long count)
    {
        using HttpResponseMessage response = await SendAsync(server, $"files/{name}", request => request.Range = new(start, start + count - 1));
        Assert.Equal((HttpStatusCode.PartialContent, count), (response.StatusCode, response.Content.Headers.ContentLength));
        using Stream body = await response.Content.ReadAsStreamAsync(Token);
        byte[] piece = new byte[Period.Length];
        for (long at = start; at < start + count;)
        {
            (int offset, int size) = ((int)(at % Period.Length), (int)Math.Min(Period.Length - (at % Period.Length), start + count - at));
            await body.ReadExactlyAsync(piece.AsMemory(0, size), Token);
            Assert.True(piece.AsSpan(0, size).SequenceEqual(Period.AsSpan(offset, size)), $"The bytes from {at} differ.");
            at += size;
        }
    }

    private Task<RunningServer> StartAsync(string database)
    {
        if (database == "postgres")
        {
            Assert.SkipUnless(PostgresServer.Shared.IsAvailable, PostgresServer.Shared.UnavailableReason);
            _postgres = PostgresServer.Shared.CreateDatabase();
        }

        return RunningServer.StartAsync(_folder.FullName, $"--{database}", _postgres?.ConnectionString ?? Path.Join(_folder.FullName, "files.db"));
    }

    /// <summary>A body that does not declare its length.</summary>
    private sealed class Repeated(long total, bool breaksOff = false) : HttpContent
    {
        protected override async Task SerializeToStreamAsync(Stream stream, TransportContext? context)
        {
            for (long done = 0; done < total; done += Period.Length)
                await stream.WriteAsync(Period.AsMemory(0, (int)Math.Min(Period.Length, total - done)));
            if (breaksOff)
                throw new IOException("The client gave up.");
        }

        protected override bool TryComputeLength(out long length)
        {
            length = 0;
            return false;
        }
    }
}
