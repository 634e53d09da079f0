using System.Data;
using LobDriver.Caches;
using LobDriver.Providers;
using LobDriver.Transactions;

namespace LobDriver.Ado;

/// <summary>The text of a command or batch, parsed, and what its statements do.</summary>
internal sealed class CommandScript
{
    public CommandScript(CommandPart[] parts, ScriptCache scripts)
    {
        Parts = parts;
        Statements = new IReadOnlyList<SqlStatement>[parts.Length];
        for (int part = 0; part < parts.Length; part++)
        {
            IReadOnlyList<SqlStatement> statements = scripts.ParseAsWritten(parts[part].Text ?? "");
            Statements[part] = statements;

            // The name of a routine, such as "release", is no statement.
            for (int i = 0; i < statements.Count; i++)
                Note(parts[part].Type == CommandType.Text ? statements[i].Effect : SqlEffect.ChangesSchema);
        }
    }

    public CommandPart[] Parts { get; }

    /// <summary>The statements of each part.</summary>
    public IReadOnlyList<SqlStatement>[] Statements { get; }

    /// <summary>How many statements there are in all.</summary>
    public int Count { get; private set; }

    /// <summary>The most that any may do.</summary>
    public SqlEffect Effect { get; private set; }

    /// <summary>Whether any is a plain query.</summary>
    public bool HasQuery { get; private set; }

    public bool OnlyChangesData => Effect == SqlEffect.Changes && !HasQuery;

    public IEnumerable<SqlStatement> AllStatements => Statements.SelectMany(statements => statements);

    /// <summary>What each statement does to the transaction.</summary>
    public TransactionStep[] Steps() =>
        [.. Statements.Where((_, part) => Parts[part].Type == CommandType.Text).SelectMany(statements => statements).Select(TransactionStep.Of)];

    private void Note(SqlEffect effect)
    {
        Count++;
        HasQuery |= effect == SqlEffect.Reads;
        if (effect > Effect)
            Effect = effect;
    }
}
