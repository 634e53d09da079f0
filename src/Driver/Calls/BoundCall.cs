using System.Data;
using LobDriver.Parameters;
using LobDriver.Providers;
using LobDriver.Values;

namespace LobDriver.Calls;

/// <summary>The SQL for a call as its parameters now stand, and where its values come from and go.</summary>
internal sealed class BoundCall
{
    private readonly RoutineCall _call;
    private readonly Overload[] _overloads;
    private readonly List<Func<ParameterSet, SqlValue>> _values = [];

    /// <param name="call">The call.</param>
    /// <param name="routines">The routines of its name; null if the database has no catalog of them.</param>
    /// <param name="overloads">Those that fit. With none the database may still know the name, or else reports the mistake.</param>
    /// <param name="given">The caller's parameters.</param>
    /// <param name="provider">The database's SQL.</param>
    public BoundCall(RoutineCall call, IReadOnlyList<RoutineInfo>? routines, Overload[] overloads, CallParameters given, LobProvider provider)
    {
        (_call, _overloads) = (call, overloads);
        Overload? chosen = overloads.FirstOrDefault();
        IsProcedure = chosen?.Routine.IsProcedure ?? (routines is { Count: > 0 } && routines.All(routine => routine.IsProcedure));
        Columns = new int[given.Values.Count];
        if (call.HasReturnValue)
            Columns[0] = 1;
        Refuse(routines, given);
        Sql = chosen is { Routine.BindsOutputs: true } ? SpellBlock(chosen, given) : SpellStatement(chosen, given, provider);
    }

    public string Sql { get; }

    public bool IsProcedure { get; }

    /// <summary>Whether the catalog has a routine for the call.</summary>
    public bool IsKnown => _overloads.Length > 0;

    /// <summary>For each of the caller's 0-based parameters, the 1-based column of its output, or 0.</summary>
    public int[] Columns { get; }

    /// <summary>The values for the placeholders of <see cref="Sql"/>.</summary>
    public SqlValue[] ValuesFrom(ParameterSet parameters) => [.. _values.Select(value => value(parameters))];

    /// <summary>Gives each parameter's type and mode. The type is empty where overloads or an expression leave it open.</summary>
    public IEnumerable<(string TypeName, ParameterDirection Mode)> Describe()
    {
        if (_call.HasReturnValue)
            yield return (Agreed(overload => overload.Routine.ReturnTypeName), ParameterDirection.ReturnValue);
        foreach ((int i, CallArgument argument) in _call.Arguments.Index())
        {
            foreach (int _ in argument.Parameters)
                yield return argument.IsPlaceholder && IsKnown ? (Agreed(overload => overload[i].TypeName), _overloads[0][i].Direction) : ("", ParameterDirection.Input);
        }

        string Agreed(Func<Overload, string> typeOf) => _overloads.Select(typeOf).Distinct().ToArray() is [string only] ? only : "";
    }

    private static SqlValue Fit(SqlValue value, bool needsType, bool takesMoment)
    {
        if (value.Reference is string text && !needsType)
            return TargetTypes.Untyped(text);
        bool isLocalTime = value.Is<DateTime>() && value.As<DateTime>().Kind == DateTimeKind.Local;
        return takesMoment && isLocalTime ? SqlValue.From(value.As<DateTime>().ToUniversalTime()) : value;
    }

    /// <summary>Gives a CALL or SELECT, whose row holds the outputs.</summary>
    private string SpellStatement(Overload? chosen, CallParameters given, LobProvider provider)
    {
        SqlSyntax syntax = provider.Syntax;
        List<string> passed = [];
        foreach ((int i, CallArgument argument) in _call.Arguments.Index())
        {
            ParameterDirection direction = chosen?[i].Direction ?? ParameterDirection.Input;
            if (argument.IsPlaceholder && !_call.HasReturnValue)
                Columns[argument.First] = chosen?.ColumnOf(i) ?? 0;
            if (direction == ParameterDirection.Output && !IsProcedure)
                continue;

            // A procedure's OUT argument needs a place but no value, and an INOUT one that was given none is NULL.
            bool isNull = argument.IsPlaceholder && (direction == ParameterDirection.Output || (given.IsRegistered(argument) && !given.HasValue(argument)));
            passed.Add(argument.Prefix + (isNull ? $"NULL{argument.Value[1..]}" : argument.Value));

            // Text is left for the routine's signature to type, where that names one.
            bool needsType = Array.Exists(_overloads, overload => overload[i].TypeName.Length == 0);
            bool takesMoment = argument.IsPlaceholder && IsKnown && Array.TrueForAll(_overloads, overload => provider.DescribeType(overload[i].TypeName).DbType == DbType.DateTimeOffset);
            foreach (int parameter in isNull ? [] : argument.Parameters)
                _values.Add(parameters => Fit(parameters.ValueAt(parameter), needsType, takesMoment));
        }

        string from = IsProcedure || syntax.OneRowTable is null ? "" : $" FROM {syntax.OneRowTable}";
        return $"{(IsProcedure ? "CALL" : _call.HasReturnValue || chosen is null ? "SELECT" : "SELECT * FROM")} {_call.NameSql}({string.Join(", ", passed)}){from}";
    }

    /// <summary>Gives a block in which the function's value and each argument that is a bare placeholder have their declared type and direction.</summary>
    private string SpellBlock(Overload chosen, CallParameters given)
    {
        int outputs = IsProcedure ? 0 : 1;
        if (!IsProcedure)
            _values.Add(_ => SqlValue.FromObject(new RoutineArgument(chosen.Routine.ReturnTypeName, ParameterDirection.ReturnValue, default)));
        foreach ((int i, CallArgument argument) in _call.Arguments.Index())
        {
            (_, ParameterDirection direction, string type, _, _) = chosen[i];
            if (argument.IsPlaceholder && direction != ParameterDirection.Input)
            {
                outputs++;
                Columns[argument.First] = outputs;
            }

            bool isNull = direction == ParameterDirection.Output || (given.IsRegistered(argument) && !given.HasValue(argument));
            foreach (int parameter in argument.Parameters)
            {
                _values.Add(parameters => !argument.IsPlaceholder ? parameters.ValueAt(parameter)
                    : SqlValue.FromObject(new RoutineArgument(type, direction, isNull ? default : parameters.ValueAt(parameter))));
            }
        }

        return $"BEGIN {(IsProcedure ? "" : "? := ")}{_call.NameSql}({string.Join(", ", _call.Arguments.Select(argument => argument.Prefix + argument.Value))}); END;";
    }

    private void Refuse(IReadOnlyList<RoutineInfo>? routines, CallParameters given)
    {
        string name = _call.Name.Name;
        if (IsProcedure && _call.HasReturnValue)
            throw new InvalidOperationException($"{name} is a procedure, so it has no return value. Call it as {{call {name}(…)}}.");
        if (!Array.TrueForAll(_overloads, overload => overload.IsCalledLike(_overloads[0])))
            throw new InvalidOperationException($"Several routines named {name} fit this call, and they give their results differently. Bind values of exactly the types that one declares.");
        if (_call.Arguments.FirstOrDefault(given.IsRegistered) is not { } output)
            return;
        if (routines is [])
            throw new LobDriverException(LobErrorCode.InvalidSql, $"There is no function or procedure named {name}. Check its spelling and its schema.", sqlState: "42883");
        if (!IsKnown)
            throw new InvalidOperationException(FormattableString.Invariant($"No form of {name} takes these arguments and gives values back through those registered as OUT, such as parameter {output.First + 1}."));
        if (_call.HasReturnValue && !_overloads[0].Routine.BindsOutputs)
            throw new InvalidOperationException($"{name} gives its results through OUT arguments, so it has no separate return value. Call it as {{call {name}(…)}}.");
    }
}
