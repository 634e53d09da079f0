using System.Data.Common;
using Microsoft.Data.Sqlite;
using Npgsql;
using Oracle.ManagedDataAccess.Client;

namespace LobDriver.Cli;

/// <summary>A database as the command line names it. Its target may hold a password, so that is never printed.</summary>
internal sealed class Database
{
    private const string Forms = "sqlite:PATH, postgres:CONNECTION_STRING or oracle:CONNECTION_STRING";

    private readonly string _kind;
    private readonly string _target;

    private Database(string kind, string target) => (_kind, _target) = (kind, target);

    public static Option<string> SourceOption => new("--source", "--db") { Description = $"The database: {Forms}. By default LOBDRIVER_SOURCE.", HelpName = "DB" };

    public static Option<string> StoreOption => new("--store") { Description = "The object store: sqlite:PATH or postgres:CONNECTION_STRING. By default LOBDRIVER_STORE.", HelpName = "DB" };

    public string Name => FilePath is { } path ? Path.GetFileName(path) : _kind == "oracle" ? "Oracle" : "PostgreSQL";

    public string? FilePath => _kind == "sqlite" ? Path.GetFullPath(_target) : null;

    public bool IsOracle => _kind == "oracle";

    public static Database? Find(ParseResult given, Option<string> option, Terminal terminal) => (given.GetValue(option) ?? terminal.Variable(VariableOf(option)))?.Split(':', 2) switch
    {
        null or [""] => null,
        [string kind, _] when option.Name == "--store" && kind.Equals("oracle", StringComparison.OrdinalIgnoreCase) => throw new UsageException("A store is in SQLite or PostgreSQL. Oracle can only be a source."),
        [string kind, { Length: > 0 } target] when kind.ToLowerInvariant() is "sqlite" or "postgres" or "postgresql" or "oracle" => new Database(kind.ToLowerInvariant(), target),
        _ => throw new UsageException($"{option.Name} must be {Forms}."),
    };

    public static Database Require(ParseResult given, Option<string> option, Terminal terminal) =>
        Find(given, option, terminal) ?? throw new UsageException($"Give {option.Name} or set {VariableOf(option)}, as {Forms}.");

    /// <summary>A connection string that lacks its quotes or its option comes back in the parser's message.</summary>
    public static string WithoutSecrets(string message, IEnumerable<string> arguments) =>
        arguments.Where(argument => argument.Contains('=', StringComparison.Ordinal) || argument.Contains("://", StringComparison.Ordinal))
            .Aggregate(message, (text, argument) => text.Replace(argument, argument[..(argument.AsSpan().IndexOfAny('=', ':') + 1)] + "…", StringComparison.Ordinal));

    /// <summary>Opens a connection. It never creates a database.</summary>
    public async Task<LobConnection> OpenAsync(bool readOnly, CancellationToken token)
    {
        if (FilePath is { } path && !File.Exists(path))
            throw new LobDriverException(LobErrorCode.FileNotFound, $"There is no database file '{_target}'. Check its name.");
        LobConnection db = Create(readOnly).WithLobs();
        try
        {
            await db.OpenAsync(token);
            await using Statement statement = db.CreateStatement();
            if (FilePath is not null)
                await statement.ExecuteUpdateAsync("PRAGMA schema_version", token);
            else if (readOnly && !IsOracle)
                await statement.ExecuteUpdateAsync("SET default_transaction_read_only = on", token);
            return db;
        }
        catch (Exception failure)
        {
            await db.DisposeAsync();
            if (failure is DbException or System.Net.Sockets.SocketException or ArgumentException)
                throw new LobDriverException(LobErrorCode.ConnectionLost, $"{Name} cannot be opened: {failure.Message}", failure);
            throw;
        }
    }

    /// <summary>Runs work on the store, which is created only if <paramref name="creates"/>.</summary>
    public async Task<T> UseStoreAsync<T>(ObjectStoreOptions options, bool creates, Func<ObjectStore, Task<T>> use, CancellationToken token)
    {
        if (!creates && !options.ReadOnly)
            await UseStoreAsync(options with { ReadOnly = true }, creates: false, _ => Task.FromResult(true), token);

        await using LobConnection? db = FilePath is null ? await OpenAsync(options.ReadOnly, token) : null;
        await using ObjectStore store = db is null ? await ObjectStore.OpenAsync(_target, options, token) : await ObjectStore.OpenAsync(db, options, token);
        return await use(store);
    }

    private static string VariableOf(Option option) => $"LOBDRIVER_{option.Name.TrimStart('-').ToUpperInvariant()}";

    private DbConnection Create(bool readOnly)
    {
        try
        {
            return FilePath is { } path ? new SqliteConnection(new SqliteConnectionStringBuilder { DataSource = path, Pooling = false, Mode = readOnly ? SqliteOpenMode.ReadOnly : SqliteOpenMode.ReadWrite }.ConnectionString)
                : IsOracle ? new OracleConnection(_target)
                : new NpgsqlConnection(WithoutTimeLimit(_target));
        }
        catch (Exception malformed) when (malformed is ArgumentException or KeyNotFoundException or FormatException or InvalidOperationException or OracleException)
        {
            throw new UsageException($"The connection string is malformed. Write it as {(IsOracle ? "oracle:User Id=…;Password=…;Data Source=…" : "postgres:Host=…;Database=…;Username=…")}, in quotes.");
        }
    }

    // Large values take long, and Ctrl-C can stop them.
    private static string WithoutTimeLimit(string connectionString)
    {
        var settings = new NpgsqlConnectionStringBuilder(connectionString);
        if (!settings.ConnectionString.Contains("Command Timeout", StringComparison.Ordinal))
            settings.CommandTimeout = 0;
        return settings.ConnectionString;
    }
}
