using System.Security.Cryptography;
using System.Text;
using LobDriver.Providers;
using Npgsql;
using static System.FormattableString;

namespace LobDriver.PostgreSql;

/// <summary>A database on another server that holds chunks. Its tables are made and dropped over a connection of this process.</summary>
internal sealed class Shard
{
    public const string NamePrefix = "lobdriver_shard_";

    private const int NameDigits = 16;
    private const int TableDigits = 12;

    private readonly NpgsqlConnectionStringBuilder _settings;

    public Shard(string connectionString)
    {
        _settings = new NpgsqlConnectionStringBuilder(connectionString) { Pooling = false, Enlist = false };
        if (_settings is not { Host: { } host, Database: not null, Username: not null, Password: not null } || host.Contains(',', StringComparison.Ordinal))
            throw new ArgumentException("The connection string of each server needs one Host, a Database, a Username and a Password.", nameof(connectionString));
        byte[] address = Encoding.UTF8.GetBytes(Invariant($"{host} {_settings.Port} {_settings.Database}"));
        Name = NamePrefix + Convert.ToHexStringLower(SHA256.HashData(address))[..NameDigits];
    }

    /// <summary>The name of its foreign server.</summary>
    public string Name { get; }

    private string LibpqSslMode => _settings.SslMode switch
    {
        SslMode.Disable => "disable",
        SslMode.Allow => "allow",
        SslMode.Prefer => "prefer",
        SslMode.Require => "require",
        SslMode.VerifyCA => "verify-ca",
        _ => "verify-full",
    };

    /// <summary>Gives the statement that makes it a foreign server, or renews its login.</summary>
    public NpgsqlBatchCommand Define()
    {
        string?[] values = [Name, _settings.Host, Invariant($"{_settings.Port}"), _settings.Database, LibpqSslMode, _settings.Username, _settings.Password];
        return PgIo.Command("SELECT lobdriver.define_shard($1::name, $2, $3, $4, $5, $6, $7)", [.. values.Select(PgIo.Value)]);
    }

    /// <summary>Creates a table under a name that is new, so that no failure can make two partitions share one.</summary>
    public async ValueTask<SqlName> CreateTableAsync(string prefix, IoMode io)
    {
        string name = prefix + RandomNumberGenerator.GetHexString(TableDigits, lowercase: true);
        List<string> schema = await RunAsync(
            [
                PgIo.Command("SET synchronous_commit = on"),
                PgIo.Command($"CREATE TABLE {name} (lob int8, chunk int8, data bytea NOT NULL, PRIMARY KEY (lob, chunk))"),
                PgIo.Command($"ALTER TABLE {name} ALTER data SET STORAGE EXTERNAL"),
                PgIo.Command("SELECT pg_catalog.current_schema()::text"),
            ],
            io).ConfigureAwait(false);
        return new SqlName(schema[0], name);
    }

    /// <summary>Drops the tables of a layout's database that it does not use: those that it has moved from, or failed to move to.</summary>
    public async ValueTask DropUnusedTablesAsync(ShardLayout layout, IoMode io)
    {
        const string Sql = "SELECT oid::regclass::text FROM pg_catalog.pg_class WHERE relkind = 'r' AND pg_catalog.starts_with(relname, $1) AND relname <> ALL ($2)";
        string[] used = [.. layout.Parts.Values.Select(place => place.Table)];
        List<string> unused = await RunAsync([PgIo.Command(Sql, PgIo.Value(layout.TablePrefix), PgIo.Value(used))], io).ConfigureAwait(false);
        if (unused.Count > 0)
            await RunAsync([PgIo.Command($"DROP TABLE {string.Join(", ", unused)}")], io).ConfigureAwait(false);
    }

    private async ValueTask<List<string>> RunAsync(NpgsqlBatchCommand[] commands, IoMode io)
    {
        using var connection = new NpgsqlConnection(_settings.ConnectionString);
        if (io.IsAsync)
            await connection.OpenAsync(io.CancellationToken).ConfigureAwait(false);
        else
            connection.Open();

        using var batch = new NpgsqlBatch(connection) { Timeout = 0 };
        foreach (NpgsqlBatchCommand command in commands)
            batch.BatchCommands.Add(command);
        using NpgsqlDataReader reader = await batch.ExecuteAsync(default, io).ConfigureAwait(false);
        List<string> texts = [];
        while (await reader.ReadAsync(io).ConfigureAwait(false))
            texts.Add(reader.GetString(0));
        return texts;
    }
}
