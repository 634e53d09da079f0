using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using LobDriver.Providers;

namespace LobDriver.Rows;

/// <summary>Turns rows into bytes and back, within one process. Objects that it cannot encode stay in memory.</summary>
internal sealed class RowCodec
{
    private static readonly (Type Type, Func<int, Array> Create)[] ArrayTypes =
    [
        (typeof(string[]), length => new string[length]), (typeof(byte[][]), length => new byte[length][]),
        .. Both<bool>(), .. Both<short>(), .. Both<int>(), .. Both<long>(), .. Both<float>(), .. Both<double>(), .. Both<decimal>(),
        .. Both<Guid>(), .. Both<DateOnly>(), .. Both<TimeOnly>(), .. Both<DateTime>(), .. Both<TimeSpan>(),
    ];

    // Stands in the place of a kind, before a value's wire form and then the value.
    private const SqlValueKind WireFormMark = (SqlValueKind)byte.MaxValue;

    private readonly List<object> _kept = [];
    private readonly List<WireFormat> _formats = [];

    public void Write(ReadOnlySpan<SqlValue> row, ArrayBufferWriter<byte> output)
    {
        foreach (SqlValue value in row)
        {
            if (value.WireForm is { } wire)
                PutWireForm(output, wire);
            Put(output, value.Kind);
            switch (value.Kind)
            {
                case SqlValueKind.Text:
                    PutSized(output, MemoryMarshal.AsBytes(((string)value.Reference!).AsSpan()));
                    break;
                case SqlValueKind.Bytes:
                    PutSized(output, (byte[])value.Reference!);
                    break;
                case SqlValueKind.Other when value.Reference is Array array && Array.FindIndex(ArrayTypes, known => known.Type == array.GetType()) is >= 0 and var type:
                    Put(output, ~type);
                    Put(output, array.Length);
                    Write([.. array.Cast<object?>().Select(SqlValue.FromObject)], output);
                    break;
                case SqlValueKind.Other:
                    Put(output, _kept.Count);
                    _kept.Add(value.Reference!);
                    break;
                default:
                    output.Advance(value.WritePayload(output.GetSpan(SqlValue.MaxPayloadSize)));
                    break;
            }
        }
    }

    public void Read(ReadOnlySpan<byte> input, Span<SqlValue> row) => Read(ref input, row);

    private static (Type, Func<int, Array>)[] Both<T>()
        where T : struct => [(typeof(T[]), length => new T[length]), (typeof(T?[]), length => new T?[length])];

    private Array TakeArray(int type, scoped ref ReadOnlySpan<byte> input)
    {
        var elements = new SqlValue[Take<int>(ref input)];
        Read(ref input, elements);
        Array array = ArrayTypes[type].Create(elements.Length);
        for (int i = 0; i < elements.Length; i++)
            array.SetValue(elements[i].ToObject(), i);
        return array;
    }

    private void Read(scoped ref ReadOnlySpan<byte> input, Span<SqlValue> row)
    {
        for (int i = 0; i < row.Length; i++)
            row[i] = TakeValue(ref input);
    }

    private SqlValue TakeValue(scoped ref ReadOnlySpan<byte> input) => Take<SqlValueKind>(ref input) switch
    {
        SqlValueKind.Text => SqlValue.From(new string(MemoryMarshal.Cast<byte, char>(TakeSized(ref input)))),
        SqlValueKind.Bytes => SqlValue.From(TakeSized(ref input).ToArray()),
        SqlValueKind.Other => SqlValue.FromObject(Take<int>(ref input) is var index && index >= 0 ? _kept[index] : TakeArray(~index, ref input)),
        WireFormMark => TakeWithWireForm(ref input),
        var kind => SqlValue.ReadPayload(kind, ref input),
    };

    private void PutWireForm(ArrayBufferWriter<byte> output, WireForm wire)
    {
        if (!_formats.Contains(wire.Format))
            _formats.Add(wire.Format);
        Put(output, WireFormMark);
        Put(output, _formats.IndexOf(wire.Format));
        PutSized(output, wire.Sent);
    }

    private SqlValue TakeWithWireForm(scoped ref ReadOnlySpan<byte> input)
    {
        WireFormat format = _formats[Take<int>(ref input)];
        byte[] sent = TakeSized(ref input).ToArray();
        return TakeValue(ref input).WithWireForm(format, sent);
    }

    private static void Put<T>(ArrayBufferWriter<byte> output, T value)
        where T : unmanaged
    {
        MemoryMarshal.Write(output.GetSpan(Unsafe.SizeOf<T>()), value);
        output.Advance(Unsafe.SizeOf<T>());
    }

    private static void PutSized(ArrayBufferWriter<byte> output, ReadOnlySpan<byte> bytes)
    {
        Put(output, bytes.Length);
        output.Write(bytes);
    }

    private static T Take<T>(ref ReadOnlySpan<byte> input)
        where T : unmanaged
    {
        T value = MemoryMarshal.Read<T>(input);
        input = input[Unsafe.SizeOf<T>()..];
        return value;
    }

    private static ReadOnlySpan<byte> TakeSized(scoped ref ReadOnlySpan<byte> input)
    {
        int length = Take<int>(ref input);
        ReadOnlySpan<byte> bytes = input[..length];
        input = input[length..];
        return bytes;
    }
}
