using System.Collections;
using System.Data;
using System.Diagnostics.CodeAnalysis;
using System.Text;
using System.Xml;
using System.Xml.Linq;
using LobDriver.Lobs;
using LobDriver.Providers;
using LobDriver.Values;

namespace LobDriver.Parameters;

/// <summary>Turns the caller's objects into parameter values.</summary>
internal static class ParameterValues
{
    // A carriage return must be an entity, because parsers read a plain one as a line feed.
    private static readonly XmlWriterSettings ExactXml = new() { OmitXmlDeclaration = true, ConformanceLevel = ConformanceLevel.Auto, NewLineHandling = NewLineHandling.Entitize };

    public static SqlValue From(object? value, LobHost host) => value switch
    {
        Blob { IsEmptyMarker: true } => SqlValue.From([]),
        Blob blob => SqlValue.FromObject(new LocatorInput<byte>(blob.Locator, host)),
        Clob clob => From(clob, national: false, host),
        Bfile file => SqlValue.From(file.ToString()),
        Ref reference => reference.Key.Length == 1 ? reference.Parameter(0) : throw new ArgumentException("The Ref's key has several columns. Use SetRef or UpdateRef.", nameof(value)),
        TextReader reader => From(reader, null, host),
        char[] text => SqlValue.From(new string(text)),
        Stream stream => From(stream, null, host),
        ReadOnlyMemory<byte> bytes => SqlValue.From(bytes.ToArray()),
        Memory<byte> bytes => SqlValue.From(bytes.ToArray()),
        ArraySegment<byte> bytes => SqlValue.From([.. bytes]),
        IList list and not Array when list.GetType().GenericTypeArguments is [Type element] => From(ToArray(list, element), host),
        Enum member => From(Convert.ChangeType(member, member.GetTypeCode(), null), host),
        Array { Rank: 1 } members when members.GetType().GetElementType() is { } element && (Nullable.GetUnderlyingType(element) ?? element).IsEnum =>
            SqlValue.FromObject(members.Cast<object?>().Select(member => member is null ? default(long?) : Convert.ToInt64(member, null)).ToArray()),
        uint number => SqlValue.From<long>(number),
        ulong number => number <= long.MaxValue ? SqlValue.From((long)number) : SqlValue.From<decimal>(number),
        RowId id => TargetTypes.Untyped(id.Value),
        XNode xml => SqlValue.FromObject(new TypedValue(TextOf(xml), DbType.Xml)),
        Uri uri => SqlValue.From(uri.OriginalString),
        _ => SqlValue.FromObject(value),
    };

    /// <summary>Converts a value to a neutral type first. A large value stays as it is.</summary>
    public static SqlValue From(object? value, DbType type, int? scale, string target, LobHost host)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(scale ?? 0, nameof(scale));
        SqlValue given = From(value, host);
        given = given.Reference is TypedValue typed ? SqlValue.From(typed.Text) : given;
        if (given.IsNull)
            return SqlValue.FromObject(new TypedValue(null, type));
        if (given.Reference is LobInput)
            return given;
        try
        {
            return From(TargetTypes.Convert(given, type, scale), host);
        }
        catch (ConversionException failure)
        {
            throw failure.ForBinding(target, type.ToString());
        }
    }

    public static SqlValue From(Stream? stream, long? length, LobHost host, bool isAscii = false)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(length ?? 0, nameof(length));
        if (stream is null)
            return default;
        if (!stream.CanRead)
            throw new ArgumentException("The stream cannot be read.", nameof(stream));
        return SqlValue.FromObject(new StreamInput(stream, length, host, isAscii));
    }

    public static SqlValue From(TextReader? reader, long? length, LobHost host)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(length ?? 0, nameof(length));
        return reader is null ? default : SqlValue.FromObject(new ReaderInput(reader, length, host));
    }

    // The marker is bound as a LOB, so that a column which holds large objects gets an empty one.
    public static SqlValue From(Clob? clob, bool national, LobHost host) => clob is null ? default : SqlValue.FromObject(
        new LocatorInput<char>((clob.IsEmptyMarker ? Clob.Over(host, new SnapshotStorage(default, "")) : clob).Locator, host) { National = national });

    /// <summary>Refuses, before anything is sent, what could not be stored as it is.</summary>
    public static void Check(ReadOnlySpan<SqlValue> parameters)
    {
        for (int i = 0; i < parameters.Length; i++)
        {
            object? value = parameters[i].Reference;
            if (value is null)
                continue;
            if (value is not string && value is BoundInput input)
                input.ThrowIfUnusable(i + 1);
            else if (TextErrors.FindHalfPair(value as string ?? (value as TypedValue)?.Text) is >= 0 and var half)
                throw TextErrors.HalfPair(half, FormattableString.Invariant($" of parameter {i + 1}"));
        }
    }

    public static void NoteFailure(ReadOnlySpan<SqlValue> parameters, Exception exception)
    {
        foreach (SqlValue value in parameters)
            (value.Reference as BoundInput)?.Fail(exception);
    }

    public static async ValueTask CloseInputsAsync(ReadOnlyMemory<SqlValue> parameters, IoMode io)
    {
        for (int i = 0; i < parameters.Length; i++)
        {
            if (parameters.Span[i].Reference is BoundInput input)
                await input.CloseAsync(io).ConfigureAwait(false);
        }
    }

    private static string TextOf(XNode xml)
    {
        var text = new StringBuilder();
        using (var writer = XmlWriter.Create(text, ExactXml))
        {
            foreach (XNode node in xml is XDocument document ? document.Nodes() : [xml])
                node.WriteTo(writer);
        }

        return text.ToString();
    }

    [UnconditionalSuppressMessage("AOT", "IL3050", Justification = "A generic list keeps its elements in an array of this type.")]
    private static Array ToArray(IList list, Type element)
    {
        var array = Array.CreateInstance(element, list.Count);
        list.CopyTo(array, 0);
        return array;
    }
}
