using System.Data;

namespace LobDriver.Oracle;

/// <summary>Sends commands in either I/O mode. Every command of a connection joins its transaction by itself.</summary>
internal sealed class OraWire(OracleConnection connection, ProviderContext context)
{
    // In bytes. Each LOB column takes its whole prefetch out of this, so the default would hold only a few rows.
    private const int FetchSize = 1 << 20;
    private const int MinLobFetchSize = 1024;

    public OracleConnection Connection => connection;

    public ProviderContext Context => context;

    public CharacterSet CharacterSet => field ??= new CharacterSet(connection.DatabaseCharset.ToString());

    /// <summary>How many scopes have begun and not ended.</summary>
    public int Scopes { get; set; }

    /// <summary>How much of each LOB comes with its row. It is never -1 for all, which has been reported to turn empty LOBs into NULL.</summary>
    public static int LobFetchSize(LobOptions options) => Math.Clamp(options.PrefetchSize, MinLobFetchSize, FetchSize);

    /// <summary>Creates a command whose LONG columns and short LOBs come whole with their rows.</summary>
    public OracleCommand Command(string sql, params IEnumerable<OracleParameter> parameters)
    {
        var command = new OracleCommand(sql, connection) { BindByName = true, FetchSize = FetchSize, InitialLOBFetchSize = LobFetchSize(context.Options), InitialLONGFetchSize = -1 };
        foreach (OracleParameter parameter in parameters)
            command.Parameters.Add(parameter);
        return command;
    }

    public ValueTask<int> ExecuteAsync(OracleCommand command, IoMode io) =>
        SendAsync<int>(command, () => io.IsAsync ? new(command.ExecuteNonQueryAsync(io.CancellationToken)) : new(command.ExecuteNonQuery()), io);

    public async ValueTask ExecuteAsync(string sql, IoMode io)
    {
        using OracleCommand command = Command(sql);
        await ExecuteAsync(command, io).ConfigureAwait(false);
    }

    public ValueTask<OracleDataReader> OpenAsync(OracleCommand command, CommandBehavior behavior, IoMode io) =>
        SendAsync<OracleDataReader>(command, () => io.IsAsync ? new(command.ExecuteReaderAsync(behavior, io.CancellationToken)) : new(command.ExecuteReader(behavior)), io);

    /// <summary>Gives all rows of a short query.</summary>
    public async ValueTask<List<SqlValue[]>> QueryAsync(string sql, (string Name, string? Value)[] texts, IoMode io)
    {
        using OracleCommand command = Command(sql, texts.Select(text => new Bind(OracleDbType.Varchar2, text.Value).ToParameter(text.Name)));
        OraRowReader reader = await OraRowReader.OverAsync(await OpenAsync(command, default, io).ConfigureAwait(false), command, null, io).ConfigureAwait(false);
        return await reader.ReadAllAsync(io).ConfigureAwait(false);
    }

    /// <summary>Runs a call that the token can stop, in either mode.</summary>
    public static async ValueTask<T> StoppableAsync<T>(OracleCommand? command, Func<ValueTask<T>> call, IoMode io)
    {
        io.ThrowIfCancelled();
        using CancellationTokenRegistration stop = io.IsAsync || command is null ? default : io.CancellationToken.UnsafeRegister(static running => ((OracleCommand)running!).Cancel(), command);
        try
        {
            return await call().ConfigureAwait(false);
        }
        catch (OracleException stopped) when (OraErrors.FollowsCancel(stopped.Number) && io.CancellationToken.IsCancellationRequested)
        {
            throw new OperationCanceledException("The statement was cancelled.", stopped, io.CancellationToken);
        }
    }

    public ValueTask<T> SendAsync<T>(OracleCommand? command, Func<ValueTask<T>> call, IoMode io)
    {
        context.NoteRoundTrip();
        return StoppableAsync(command, call, io);
    }
}
