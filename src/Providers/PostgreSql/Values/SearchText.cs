using System.Text;
using static System.FormattableString;

namespace LobDriver.PostgreSql;

/// <summary>The text of the full-text types.</summary>
internal static class SearchText
{
    // A position keeps its weight in the bits above these.
    private const int PositionBits = 14;
    private const byte Operand = 1;
    private const byte Not = 1;
    private const byte And = 2;
    private const byte Or = 3;

    private static readonly string[] PositionWeights = ["", "C", "B", "A"];

    public static string Vector(WireReader reader, Encoding encoding)
    {
        string[] entries = new string[reader.Int32()];
        for (int i = 0; i < entries.Length; i++)
        {
            string lexeme = Quoted(encoding.GetString(reader.Terminated()));
            string[] positions = new string[reader.UInt16()];
            for (int p = 0; p < positions.Length; p++)
            {
                (int weight, int position) = Math.DivRem((int)reader.UInt16(), 1 << PositionBits);
                positions[p] = Invariant($"{position}{PositionWeights[weight]}");
            }

            entries[i] = positions.Length == 0 ? lexeme : $"{lexeme}:{string.Join(',', positions)}";
        }

        return string.Join(' ', entries);
    }

    // Each operator is sent before its operands, and the right one first.
    public static string Query(WireReader reader, Encoding encoding)
    {
        var items = new (string Text, int Operands)[reader.Int32()];
        for (int i = 0; i < items.Length; i++)
            items[i] = reader.Byte() == Operand ? (ReadOperand(ref reader, encoding), 0) : ReadOperator(ref reader);

        Stack<string> done = [];
        for (int i = items.Length - 1; i >= 0; i--)
        {
            (string text, int operands) = items[i];
            string right = operands > 0 ? done.Pop() : "";
            string left = operands > 1 ? done.Pop() : "";
            bool needsBrackets = operands > 1 && i > 0;
            done.Push(needsBrackets ? $"( {left}{text}{right} )" : $"{left}{text}{right}");
        }

        return done.SingleOrDefault("");
    }

    private static string ReadOperand(ref WireReader reader, Encoding encoding)
    {
        int weights = reader.Byte();
        string prefix = reader.Byte() == 0 ? "" : "*";
        string lexeme = Quoted(encoding.GetString(reader.Terminated()));
        string marks = prefix + string.Concat("ABCD".Where(weight => (weights & (1 << ('D' - weight))) != 0));
        return marks.Length == 0 ? lexeme : $"{lexeme}:{marks}";
    }

    private static (string Text, int Operands) ReadOperator(ref WireReader reader) => reader.Byte() switch
    {
        Not => ("!", 1),
        And => (" & ", 2),
        Or => (" | ", 2),
        _ => (FollowedBy(reader.Int16()), 2),
    };

    private static string FollowedBy(int distance) => distance == 1 ? " <-> " : Invariant($" <{distance}> ");

    private static string Quoted(string lexeme) => $"'{lexeme.Replace("\\", "\\\\", StringComparison.Ordinal).Replace("'", "''", StringComparison.Ordinal)}'";
}
