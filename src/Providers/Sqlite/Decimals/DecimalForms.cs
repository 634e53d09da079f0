using LobDriver.Providers;

namespace LobDriver.Sqlite;

/// <summary>Chooses the form in which a decimal compares as a number, yet loses no digit that text would have kept.</summary>
internal static class DecimalForms
{
    // SQLite reads a decimal's text as a double, which has 15 sure digits.
    private const decimal FirstInexactWhole = 1e15m;
    private const decimal LastConvertible = 7e28m;

    /// <summary>Whether it is a decimal that SQLite would round on its way into an integer.</summary>
    public static bool IsLongWhole(in SqlValue value) => value.Kind == SqlValueKind.Decimal && IsLongWhole(value.As<decimal>());

    /// <summary>False spares looking the affinity up.</summary>
    public static bool MayNeedCast(ParameterUse use, decimal value) => use.Role != ParameterRole.Other && (use.Role != ParameterRole.Stored || IsLongWhole(value));

    public static DecimalForm Choose(ParameterUse use, Affinity other, decimal value)
    {
        DecimalForm number = IsLongWhole(value) ? DecimalForm.Integer : DecimalForm.Real;
        bool isConverted = other is Affinity.Numeric or Affinity.Real && !use.IsArgument;
        if (isConverted || use.Role == ParameterRole.Stored)
            return other == Affinity.Numeric && number == DecimalForm.Integer ? number : DecimalForm.Text;

        // A number without affinity would miss the decimals that an untyped column holds as text.
        if (other == Affinity.Text || (other == Affinity.Untyped && use.IsIndirect))
            return DecimalForm.Text;
        if (use.Role == ParameterRole.Ranked)
            return number;

        // As a double it would equal its neighbours too.
        if (number == DecimalForm.Real && !FitsDouble(value))
            return DecimalForm.Text;
        if (use.CanBeListed)
            return number | DecimalForm.OrText;
        return other == Affinity.Untyped && number == DecimalForm.Integer ? DecimalForm.Text : number;
    }

    private static bool IsLongWhole(decimal value) => Math.Abs(value) >= FirstInexactWhole && value is >= long.MinValue and <= long.MaxValue && decimal.IsInteger(value);

    private static bool FitsDouble(decimal value) => Math.Abs(value) <= LastConvertible && (decimal)(double)value == value;
}
