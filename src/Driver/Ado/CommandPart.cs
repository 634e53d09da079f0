using System.Data;
using System.Data.Common;

namespace LobDriver.Ado;

/// <summary>A command, or one entry of a batch.</summary>
internal readonly record struct CommandPart(string Text, CommandType Type, DbParameterCollection Parameters)
{
    /// <summary>Whether the driver could run it: it is SQL, and all its parameters are inputs.</summary>
    public bool IsPlainSql => Type == CommandType.Text && Parameters.Cast<DbParameter>().All(parameter => parameter.Direction == ParameterDirection.Input);
}
