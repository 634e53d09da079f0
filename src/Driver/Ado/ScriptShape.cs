using System.Data;
using LobDriver.Providers;

namespace LobDriver.Ado;

/// <summary>What the statements of a command or batch do.</summary>
/// <param name="Count">How many there are.</param>
/// <param name="Effect">The most that any may do.</param>
/// <param name="HasQuery">Whether any is a plain query.</param>
internal readonly record struct ScriptShape(int Count, SqlEffect Effect, bool HasQuery)
{
    public bool OnlyChangesData => Effect == SqlEffect.Changes && !HasQuery;

    public static ScriptShape Of(CommandPart[] parts, SqlSyntax syntax)
    {
        ScriptShape shape = default;
        foreach (CommandPart part in parts)
        {
            foreach (SqlStatement statement in SqlStatement.Parse(part.Text ?? "", syntax))
            {
                // A name such as "release" is no statement.
                SqlEffect effect = part.Type == CommandType.Text ? statement.Effect : SqlEffect.ChangesSchema;
                shape = new(shape.Count + 1, effect > shape.Effect ? effect : shape.Effect, shape.HasQuery || effect == SqlEffect.Reads);
            }
        }

        return shape;
    }
}
