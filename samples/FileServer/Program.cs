using System.Data.Common;
using System.Net;
using FileServer;
using LobDriver;
using Microsoft.AspNetCore.HostFiltering;
using Microsoft.Data.Sqlite;
using Microsoft.Net.Http.Headers;

// Options: --port 5080, and --sqlite FILE or --postgres CONNECTION_STRING.
WebApplicationBuilder builder = WebApplication.CreateSlimBuilder(args);
string? postgres = builder.Configuration["postgres"];
if (!ushort.TryParse(builder.Configuration["port"] ?? "5080", out ushort port))
{
    Console.Error.WriteLine("--port takes a number from 0 to 65535.");
    return 2;
}

builder.WebHost.ConfigureKestrel(kestrel =>
{
    kestrel.Listen(IPAddress.Loopback, port);
    kestrel.Limits.MaxRequestBodySize = null;
});

// There is no login, so a web page must not reach the server under a name of its own.
builder.Services.Configure<HostFilteringOptions>(filter => filter.AllowedHosts = ["localhost", "127.0.0.1"]);
builder.Logging.AddFilter("Microsoft.AspNetCore", LogLevel.Warning).AddFilter("Npgsql", LogLevel.Warning);
builder.Services.AddScoped<FileStore>();
_ = postgres is null
    ? builder.Services.AddSqliteLobs(new SqliteConnectionStringBuilder { DataSource = builder.Configuration["sqlite"] ?? "files.db" }.ConnectionString)
    : builder.Services.AddPostgreSqlLobs(postgres);

await using WebApplication app = builder.Build();

app.MapPut("/files/{name:maxlength(255)}", async (string name, HttpRequest request, FileStore files, CancellationToken token) =>
{
    try
    {
        await files.PutAsync(name, request.Body, request.ContentLength, token);
        return Results.Created($"/files/{Uri.EscapeDataString(name)}", null);
    }
    catch (LobDriverException failure) when (failure.Code is LobErrorCode.TooLarge or LobErrorCode.SourceFailed or LobErrorCode.SourceTooShort)
    {
        return Results.Text(failure.Message, statusCode: failure.Code == LobErrorCode.TooLarge ? StatusCodes.Status413PayloadTooLarge : StatusCodes.Status400BadRequest);
    }
});

// The Blob's stream seeks, which is all that ASP.NET Core needs to answer a range.
app.MapMethods("/files/{name}", ["GET", "HEAD"], async (string name, FileStore files, CancellationToken token) =>
    await files.OpenAsync(name, token) is var (version, content)
        ? Results.Stream(content, "application/octet-stream", name, entityTag: new EntityTagHeaderValue($"\"{version}\""), enableRangeProcessing: true)
        : Results.NotFound());

app.MapDelete("/files/{name}", async (string name, FileStore files, CancellationToken token) => await files.DeleteAsync(name, token) ? Results.NoContent() : Results.NotFound());

try
{
    await using (AsyncServiceScope scope = app.Services.CreateAsyncScope())
        await scope.ServiceProvider.GetRequiredService<FileStore>().CreateAsync(onPostgres: postgres is not null);
    await app.RunAsync();
    return 0;
}
catch (Exception failure) when (failure is DbException or IOException or ArgumentException)
{
    Console.Error.WriteLine(failure.Message);
    return 1;
}
