namespace LobDriver.Conformance.Runners;

// One line for each class of the suite.
public sealed class PostgreSqlAdoNetTests : AdoNetTests<PostgreSqlFixture>;
public sealed class PostgreSqlBadSourceTests : BadSourceTests<PostgreSqlFixture>;
public sealed class PostgreSqlBindingSqlTests : BindingSqlTests<PostgreSqlFixture>;
public sealed class PostgreSqlBindingTests : BindingTests<PostgreSqlFixture>;
public sealed class PostgreSqlBlobReadTests : BlobReadTests<PostgreSqlFixture>;
public sealed class PostgreSqlBlobSearchTests : BlobSearchTests<PostgreSqlFixture>;
public sealed class PostgreSqlBlobSequenceTests : BlobSequenceTests<PostgreSqlFixture>;
public sealed class PostgreSqlBlobWriteTests : BlobWriteTests<PostgreSqlFixture>;
public sealed class PostgreSqlCancellationTests : CancellationTests<PostgreSqlFixture>;
public sealed class PostgreSqlConcurrencyTests : ConcurrencyTests<PostgreSqlFixture>;
public sealed class PostgreSqlErrorTests : ErrorTests<PostgreSqlFixture>;
public sealed class PostgreSqlFetchTests : FetchTests<PostgreSqlFixture>;
public sealed class PostgreSqlGetterTests : GetterTests<PostgreSqlFixture>;
public sealed class PostgreSqlKeylessRowTests : KeylessRowTests<PostgreSqlFixture>;
public sealed class PostgreSqlLifetimeTests : LifetimeTests<PostgreSqlFixture>;
public sealed class PostgreSqlMisuseTests : MisuseTests<PostgreSqlFixture>;
public sealed class PostgreSqlOrphanTests : OrphanTests<PostgreSqlFixture>;
public sealed class PostgreSqlParameterTests : ParameterTests<PostgreSqlFixture>;
public sealed class PostgreSqlQueryShapeTests : QueryShapeTests<PostgreSqlFixture>;
public sealed class PostgreSqlReadStreamTests : ReadStreamTests<PostgreSqlFixture>;
public sealed class PostgreSqlRowIdentityTests : RowIdentityTests<PostgreSqlFixture>;
public sealed class PostgreSqlSchemaChangeTests : SchemaChangeTests<PostgreSqlFixture>;
public sealed class PostgreSqlSpillTests : SpillTests<PostgreSqlFixture>;
public sealed class PostgreSqlStatementTests : StatementTests<PostgreSqlFixture>;
public sealed class PostgreSqlTransactionTests : TransactionTests<PostgreSqlFixture>;
public sealed class PostgreSqlWriteStreamTests : WriteStreamTests<PostgreSqlFixture>;
