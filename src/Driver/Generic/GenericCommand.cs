using System.Data.Common;
using LobDriver.Providers;

namespace LobDriver.Generic;

/// <summary>A command whose placeholders are spelled as the connection says.</summary>
internal sealed class GenericCommand(GenericSession session, SqlStatement statement) : AdoCommand(statement, session.Context)
{
    private readonly SqlStatement _statement = statement;

    private bool IsPositional => _statement.ParameterCount == 0 || session.PlaceholderPrefix == "?";

    protected override DbCommand CreateCommand() =>
        session.NewCommand(IsPositional ? _statement.ToNative(_ => "?") : _statement.ToNative(session.PlaceholderPrefix + "p"));

    protected override string? NameOf(int number) => IsPositional ? null : FormattableString.Invariant($"p{number}");
}
