using System.Text;
using LobDriver.Providers;

namespace LobDriver.Sqlite;

/// <summary>
/// Spells a statement for its decimal parameters. They are bound as text, which keeps their digits, but which SQLite
/// ranks above every number unless a column's affinity converts it. So one that meets anything else is cast.
/// </summary>
internal sealed class DecimalParameters
{
    private readonly SqliteTokens _tokens;
    private readonly Affinities _affinities;
    private readonly Parameter[] _parameters;
    private string _sql;

    public DecimalParameters(SqlStatement sql, SqliteDatabase database)
    {
        _sql = sql.ToNative("?");
        _tokens = new SqliteTokens(_sql);
        _affinities = new Affinities(_tokens, database);
        _parameters = [.. Enumerable.Range(0, _tokens.Count).Where(_tokens.IsParameter).Take(sql.ParameterCount).Select(token => new Parameter(token))];
    }

    public static bool AreAmong(ReadOnlySpan<SqlValue> values)
    {
        foreach (ref readonly SqlValue value in values)
        {
            if (value.Kind == SqlValueKind.Decimal)
                return true;
        }

        return false;
    }

    /// <summary>Gives the SQL for these values, as the same object for as long as they need the same casts.</summary>
    public string Spell(ReadOnlySpan<SqlValue> values, IoMode io)
    {
        bool hasChanged = false;
        for (int i = 0; i < _parameters.Length; i++)
        {
            DecimalForm form = FormOf(_parameters[i], values[i], io);
            hasChanged |= form != _parameters[i].Form;
            _parameters[i].Form = form;
        }

        if (hasChanged)
            _sql = Rewrite();
        return _sql;
    }

    private DecimalForm FormOf(Parameter parameter, in SqlValue value, IoMode io)
    {
        // NULL is NULL in any form.
        if (value.Kind != SqlValueKind.Decimal)
            return value.IsNull ? parameter.Form : DecimalForm.Text;
        parameter.Use ??= new ParameterUses(_tokens).Of(parameter.Token);
        if (!DecimalForms.MayNeedCast(parameter.Use.Value, value.As<decimal>()))
            return DecimalForm.Text;
        parameter.Other ??= _affinities.Of(parameter.Use.Value, io);
        return DecimalForms.Choose(parameter.Use.Value, parameter.Other.Value, value.As<decimal>());
    }

    private string Rewrite()
    {
        var sql = new StringBuilder();
        int copied = 0;
        foreach (Parameter parameter in _parameters.Where(parameter => parameter.Form != DecimalForm.Text))
        {
            (int firstReplaced, string replacement) = Replace(parameter.Token, parameter.Form);
            sql.Append(_tokens.Sql.AsSpan(copied.._tokens.StartOf(firstReplaced))).Append(replacement);
            copied = _tokens.EndOf(parameter.Token);
        }

        return sql.Append(_tokens.Sql.AsSpan(copied)).ToString();
    }

    private (int FirstReplaced, string Replacement) Replace(int token, DecimalForm form)
    {
        string text = _tokens.Sql[_tokens.StartOf(token).._tokens.EndOf(token)];
        string number = $"CAST({text} AS {(form.HasFlag(DecimalForm.Integer) ? "INTEGER" : "REAL")})";
        if (!form.HasFlag(DecimalForm.OrText))
            return (token, number);
        if (_tokens.Is(token - 1, "(", ","))
            return (token, $"{text}, {number}");
        return (token - 1, $" {(_tokens.Is(token - 1, "<>", "!=") ? "NOT IN" : "IN")} ({text}, {number})");
    }

    private sealed class Parameter(int token)
    {
        public int Token => token;

        public ParameterUse? Use { get; set; }

        public Affinity? Other { get; set; }

        public DecimalForm Form { get; set; }
    }
}
