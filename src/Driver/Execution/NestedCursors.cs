using LobDriver.Cursors;
using LobDriver.Providers;

namespace LobDriver.Execution;

internal static class NestedCursors
{
    /// <summary>Opens the cursor that a column stands for, as the one result of an execution of its own; null for NULL. It closes with its parent.</summary>
    public static async ValueTask<StatementResults?> OpenNestedAsync(this OpenResult parent, ColumnKey column, IoMode io)
    {
        if (parent.Values.GetCursorQuery(column) is not { } sql)
            return null;
        ResultOptions options = parent.Options.WithoutBaseRow() with { MaxRows = 0 };
        var runner = new StatementRunner(parent.Session, typeof(OpenResult), options, parent.Interrupter);
        await runner.ExecuteAsync(parent.Session.Scripts.Parse(sql), default, null, io).ConfigureAwait(false);
        parent.Adopt(runner.Results.Rows!);
        return runner.Results;
    }
}
