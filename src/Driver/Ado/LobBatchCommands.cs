using System.Data.Common;

namespace LobDriver.Ado;

/// <summary>The caller's batch commands, kept in step with the provider's list, which checks each change first.</summary>
internal sealed class LobBatchCommands(DbBatchCommandCollection inner) : DbBatchCommandCollection
{
    private readonly List<DbBatchCommand> _given = [];

    public override int Count => _given.Count;

    public override bool IsReadOnly => inner.IsReadOnly;

    public override void Add(DbBatchCommand item) => Insert(Count, item);

    public override void Insert(int index, DbBatchCommand item)
    {
        inner.Insert(index, InnerOf(item));
        _given.Insert(index, item);
    }

    public override bool Remove(DbBatchCommand item) => inner.Remove(InnerOf(item)) && _given.Remove(item);

    public override void RemoveAt(int index)
    {
        inner.RemoveAt(index);
        _given.RemoveAt(index);
    }

    public override void Clear()
    {
        inner.Clear();
        _given.Clear();
    }

    public override bool Contains(DbBatchCommand item) => inner.Contains(InnerOf(item));

    public override int IndexOf(DbBatchCommand item) => inner.IndexOf(InnerOf(item));

    public override void CopyTo(DbBatchCommand[] array, int arrayIndex) => _given.CopyTo(array, arrayIndex);

    public override IEnumerator<DbBatchCommand> GetEnumerator() => _given.GetEnumerator();

    protected override DbBatchCommand GetBatchCommand(int index) => _given[index];

    protected override void SetBatchCommand(int index, DbBatchCommand batchCommand) => (inner[index], _given[index]) = (InnerOf(batchCommand), batchCommand);

    private static DbBatchCommand InnerOf(DbBatchCommand given) => (given as LobBatchCommand)?.Inner ?? given;
}
