namespace LobDriver.Oracle;

/// <summary>Runs a batch's entries by array binding, as far as they share a statement and have only short values.</summary>
internal sealed class BoundBatch(OraWire wire, StatementBatch batch, bool hasTimeLimit, Func<int, int, ValueTask> runSingly)
{
    private const int MaxValues = 32 << 10;

    public async ValueTask RunAsync(IoMode io)
    {
        if (Enumerable.Range(0, batch.Count).Any(entry => MayCommit(batch.GetStatement(entry))))
            throw new InvalidOperationException("A batch is all or nothing, and Oracle commits at each change of the schema. Run such statements by themselves.");
        for (int start = 0, count; start < batch.Count; start += count)
        {
            BindArrays arrays = Gather(start);
            count = Math.Max(1, arrays.Count);
            if (count == 1 || !await TryRunAsync(start, arrays, io).ConfigureAwait(false))
                await runSingly(start, start + count).ConfigureAwait(false);
        }
    }

    private static bool MayCommit(SqlStatement statement) =>
        statement.Effect > SqlEffect.Changes && (!statement.IsBlock || statement.Text.StartsWith("create", StringComparison.OrdinalIgnoreCase));

    private static bool TakesArrays(SqlStatement statement)
    {
        bool isChange = statement.Effect == SqlEffect.Changes && !statement.Text.StartsWith("call", StringComparison.OrdinalIgnoreCase);
        return isChange && statement.ParameterCount > 0 && SqlWrite.Parse(statement) is not { HasReturning: true };
    }

    private bool MustRunSingly(Bind? bind) => bind is null || (bind.Value.Value is string text && !wire.CharacterSet.Holds(text));

    private BindArrays Gather(int start)
    {
        SqlStatement statement = batch.GetStatement(start);
        var arrays = new BindArrays(statement.ParameterCount);
        if (batch.WantsRows || !TakesArrays(statement))
            return arrays;

        for (int entry = start; entry < batch.Count && batch.GetStatement(entry) == statement && arrays.Count * statement.ParameterCount < MaxValues; entry++)
        {
            Bind?[] row = Array.ConvertAll(batch.GetParameters(entry).ToArray(), Bind.Of);
            if (Array.Exists(row, MustRunSingly) || !arrays.TryAdd(Array.ConvertAll(row, bind => bind!.Value)))
                break;
        }

        return arrays;
    }

    // Array binding goes on past a row that fails. Undoing it and running the entries singly stops at that row, with its own error.
    private async ValueTask<bool> TryRunAsync(int start, BindArrays arrays, IoMode io)
    {
        batch.Current = null;
        using OracleCommand command = wire.Command(batch.GetStatement(start).ToNative(":p"));
        command.CommandTimeout = hasTimeLimit ? 0 : command.CommandTimeout;
        arrays.AddTo(command, Binding.NameOf);
        WriteScope scope = await OraScope.BeginAsync(wire, io).ConfigureAwait(false);
        try
        {
            await wire.ExecuteAsync(command, io).ConfigureAwait(false);
            await scope.CommitAsync(io).ConfigureAwait(false);
        }
        catch (Exception exception)
        {
            await scope.RollbackAsync(io.Uncancellable).ConfigureAwait(false);
            if (exception is OracleException error && !OraErrors.Translate(error.Number, "", null).IsTransient)
                return false;
            throw;
        }

        foreach ((int i, long changed) in command.ArrayBindRowsAffected.Index())
            batch.SetCount(start + i, changed);
        return true;
    }
}
