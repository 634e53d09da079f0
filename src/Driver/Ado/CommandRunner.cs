using System.Data;
using System.Data.Common;
using LobDriver.Providers;
using LobDriver.Session;
using LobDriver.Transactions;

namespace LobDriver.Ado;

/// <summary>
/// Runs a command or a batch. The provider's own object does that, with the SQL untouched, unless there are
/// large parameters or locators are wanted: those need the driver.
/// </summary>
internal abstract class CommandRunner(DbConnection? connection, DbTransaction? providersTransaction)
{
    private DbTransaction? _transaction = providersTransaction is not null && WrappedConnection.Of(connection) is { } wrapper ? wrapper.Transaction : null;
    private DriverCommand? _execution;
    private LobDataReader? _reader;

    /// <summary>The connection as the caller knows it, which may also be one of the provider's own.</summary>
    public DbConnection? Connection { get; set; } = connection;

    public LobFetchMode? FetchMode { get; set => field = value is null || Enum.IsDefined(value.Value) ? value : throw new ArgumentOutOfRangeException(nameof(value)); }

    /// <summary>The seconds that the caller has allowed, or null to leave that to the provider.</summary>
    public int? Timeout { get; set; }

    protected abstract CommandPart[] Parts { get; }

    private WrappedConnection? Wrapped => WrappedConnection.Of(Connection);

    public static DbConnection? InnerOf(DbConnection? given) => WrappedConnection.Of(given)?.Inner ?? given;

    public static DbTransaction? InnerOf(DbTransaction? given) => (given as LobTransaction)?.Inner ?? given;

    public void SetTransaction(DbTransaction? given) => _transaction = given;

    /// <summary>Gives the caller's object for the transaction that the provider's command now has.</summary>
    public DbTransaction? OuterOf(DbTransaction? inner) => inner is not null && InnerOf(_transaction) == inner ? _transaction : inner;

    public void Cancel() => _execution?.Cancel();

    public ValueTask<int> NonQueryAsync(IoMode io) => RunAsync(
        _ => ProviderNonQueryAsync(io),
        async (_, results) =>
        {
            await io.DisposeAsync(results).ConfigureAwait(false);
            return results.RecordsAffected;
        },
        wantsLocators: false,
        io);

    public ValueTask<object?> ScalarAsync(IoMode io) => RunAsync(
        _ => ProviderScalarAsync(io),
        async (_, results) =>
        {
            try
            {
                return await results.ReadAsync(io).ConfigureAwait(false) ? await results.GetAsync<object>(0, io).ConfigureAwait(false) : null;
            }
            finally
            {
                await io.DisposeAsync(results).ConfigureAwait(false);
            }
        },
        wantsLocators: true,
        io);

    public async ValueTask<DbDataReader> ReaderAsync(CommandBehavior behavior, IoMode io)
    {
        // A reader that may be drained is closed early, and must not take the connection with it.
        bool closesConnection = behavior.HasFlag(CommandBehavior.CloseConnection) && Wrapped is { Provider.Traits.ReadersShareConnection: false };
        try
        {
            return await RunAsync(
                script => OpenAsync(script, behavior, io),
                (wrapper, results) => new(Remember(new LobDataReader(wrapper, results, behavior, null))),
                wantsLocators: (behavior & (CommandBehavior.SchemaOnly | CommandBehavior.KeyInfo)) == 0,
                io,
                behavior).ConfigureAwait(false);
        }
        catch (Exception failure) when (closesConnection && failure is not ObjectDisposedException && !Wrapped!.Gate.IsBusy)
        {
            await Wrapped!.CloseAsync(io).ConfigureAwait(false);
            throw;
        }
    }

    /// <summary>Prepares the provider's command, unless the driver is going to run it.</summary>
    public async ValueTask PrepareAsync(IoMode io)
    {
        if (Wrapped is not { OpenSession: { } session } wrapper)
            await ProviderPrepareAsync(io).ConfigureAwait(false);
        else if (_reader is { IsClosed: false } open)
            await AgainAsync(open, wrapper, _ => ProviderPrepareAsync(io), io).ConfigureAwait(false);
        else if (!LargeParameters.AreIn(Parts, session))
            await wrapper.RunAdoAsync(SqlEffect.Reads, () => ProviderPrepareAsync(io), io).ConfigureAwait(false);
    }

    /// <summary>Where the provider closes a reader with its command, so does the driver.</summary>
    public void OnDisposed()
    {
        if (Wrapped is { Provider.Traits: { ReadersShareConnection: true, ReadersOutliveCommands: false } })
            _reader?.Dispose();
    }

    protected abstract ValueTask<int> ProviderNonQueryAsync(IoMode io);

    protected abstract ValueTask<object?> ProviderScalarAsync(IoMode io);

    protected abstract ValueTask<DbDataReader> ProviderReaderAsync(CommandBehavior behavior, IoMode io);

    protected abstract ValueTask<bool> ProviderPrepareAsync(IoMode io);

    /// <summary>Told before each execution with null, and after one by the driver with the rows that each part changed.</summary>
    protected virtual void OnCounted(int[]? counts)
    {
    }

    private static bool DriverCanRun(CommandPart[] parts, CommandBehavior behavior, LobProvider provider) =>
        provider.Capabilities.HasFlag(LobCapabilities.Locators) && !behavior.HasFlag(CommandBehavior.SchemaOnly) && Array.TrueForAll(parts, part => part.IsPlainSql);

    private async ValueTask<TResult> RunAsync<TResult>(
        Func<CommandScript?, ValueTask<TResult>> byProvider,
        Func<WrappedConnection, CommandResultsReader, ValueTask<TResult>> byDriver,
        bool wantsLocators,
        IoMode io,
        CommandBehavior behavior = default)
    {
        OnCounted(null);
        _execution = null;
        if (Wrapped is not { OpenSession: { } session } wrapper)
            return await byProvider(null).ConfigureAwait(false);
        if (_reader is { IsClosed: false } open)
            return await AgainAsync(open, wrapper, byProvider, io).ConfigureAwait(false);

        CommandPart[] parts = Parts;
        var script = new CommandScript(parts, session.Scripts);
        bool hasLarge = LargeParameters.AreIn(parts, session);
        LobFetchMode mode = wantsLocators ? FetchMode ?? session.Options.CommandFetchMode : LobFetchMode.Snapshot;
        bool wantsValues = mode != LobFetchMode.Snapshot;
        bool mayUseDriver = (hasLarge || wantsValues) && DriverCanRun(parts, behavior, wrapper.Provider);
        if (mayUseDriver && (hasLarge || script.HasQuery || await MayReturnPointersAsync(script, session, io).ConfigureAwait(false)))
        {
            _execution = new DriverCommand(session, mode, Timeout, behavior);
            CommandResultsReader results = await AdoCalls.AsProviderAsync(_execution.RunAsync(script, io)).ConfigureAwait(false);
            OnCounted(_execution.Counts);
            return await byDriver(wrapper, results).ConfigureAwait(false);
        }

        using LargeParameters? loaded = hasLarge ? await AdoCalls.AsProviderAsync(LargeParameters.LoadAsync(parts, session, io)).ConfigureAwait(false) : null;
        if (script.Effect >= SqlEffect.Begins)
            return await RunWatchedAsync(wrapper, script, byProvider, io).ConfigureAwait(false);
        return await wrapper.RunAdoAsync(script.Effect, () => byProvider(script), io).ConfigureAwait(false);
    }

    private ValueTask<bool> MayReturnPointersAsync(CommandScript script, ConnectionSession session, IoMode io)
    {
        if (!session.Provider.Capabilities.HasFlag(LobCapabilities.ChunkedLobs) || !script.AllStatements.Any(statement => statement.HasReturning))
            return new(false);

        // Entity Framework Core casts the provider's reader, so the connection's FetchMode replaces that only for a chunked column.
        bool prefersProvider = FetchMode is null && script.OnlyChangesData && session.Provider.Traits.WritesGiveOwnReader;
        return prefersProvider ? AdoCalls.AsProviderAsync(session.Chunks.MayReturnPointersAsync(script.AllStatements, io)) : new(true);
    }

    private static ValueTask<TResult> RunWatchedAsync<TResult>(WrappedConnection wrapper, CommandScript script, Func<CommandScript?, ValueTask<TResult>> byProvider, IoMode io)
    {
        ConnectionSession session = wrapper.Session;
        TransactionStep[] steps = script.Steps();
        return wrapper.RunAdoAsync(script.Effect, () => session.Watch.RunAsync(steps, () => byProvider(script), io), io);
    }

    // Running a command whose own reader is open is a mistake, which most providers report in their own way.
    private async ValueTask<TResult> AgainAsync<TResult>(LobDataReader open, WrappedConnection wrapper, Func<CommandScript?, ValueTask<TResult>> byProvider, IoMode io)
    {
        if (!open.IsProviders)
            throw new InvalidOperationException("This command's reader is still open. Dispose it first, or use another command.");
        ConnectionSession session = wrapper.Session;
        var script = new CommandScript(Parts, session.Scripts);
        bool wasLive = session.RemoveLive(open);
        try
        {
            return await wrapper.RunAdoAsync(script.Effect, () => byProvider(script), io).ConfigureAwait(false);
        }
        finally
        {
            if (wasLive)
                session.AddLive(open);
        }
    }

    private async ValueTask<DbDataReader> OpenAsync(CommandScript? script, CommandBehavior behavior, IoMode io)
    {
        if (script is not { } known || Wrapped is not { } wrapper || (known.OnlyChangesData && wrapper.Provider.Traits.WritesGiveOwnReader))
            return await ProviderReaderAsync(behavior, io).ConfigureAwait(false);
        CommandBehavior passedOn = wrapper.Provider.Traits.ReadersShareConnection ? behavior : behavior & ~CommandBehavior.CloseConnection;
        DbDataReader rows = await ProviderReaderAsync(passedOn, io).ConfigureAwait(false);
        return Remember(new LobDataReader(wrapper, rows, behavior, known));
    }

    private LobDataReader Remember(LobDataReader reader)
    {
        _reader = reader;
        return reader;
    }
}
