using LobDriver.TestServers;
using Npgsql;

namespace LobDriver.Conformance.Runners;

/// <summary>
/// As a role that owns no table or schema, under row security, with odd session settings. Tests make their own tables,
/// so event triggers run each DDL statement as another role, and put a policy on every new table.
/// </summary>
internal sealed class RestrictedSetup : Setup
{
    private const string OddSettings =
        "-c TimeZone=Pacific/Chatham -c DateStyle=SQL,DMY -c IntervalStyle=sql_standard -c extra_float_digits=0 -c bytea_output=escape";

    private readonly ScratchRole owner = new(PostgresServer.Shared.ConnectionString);
    private readonly ScratchRole user = new(PostgresServer.Shared.ConnectionString);

    public RestrictedSetup(ScratchDatabase database)
        : base(database) => Administer($"""
        grant {owner.Name} to {user.Name};
        grant create on database {new NpgsqlConnectionStringBuilder(database.ConnectionString).Database} to {owner.Name};
        alter default privileges for role {owner.Name} grant usage on schemas to {user.Name};
        alter default privileges for role {owner.Name} grant usage, select, update on sequences to {user.Name};
        alter default privileges for role {owner.Name} grant select, insert, update, delete, truncate on tables to {user.Name};

        create function pg_catalog.before_ddl() returns event_trigger language plpgsql as $$
        begin
          if current_user = '{user.Name}' then
            perform set_config('setup.lends_role', 'yes', true), set_config('role', '{owner.Name}', true);
          end if;
        end $$;

        create function pg_catalog.after_ddl() returns event_trigger language plpgsql as $$
        declare
          created regclass;
          is_lent bool := current_setting('setup.lends_role', true) = 'yes';
        begin
          perform set_config('setup.lends_role', '', true);
          for created in select distinct objid from pg_event_trigger_ddl_commands()
            where command_tag like 'CREATE TABLE%' and object_type = 'table' and schema_name <> 'lobdriver'
          loop
            execute format('alter table %s enable row level security', created);
            execute format('create policy tenant on %s using (current_user = %L)', created, '{user.Name}');
          end loop;
          if is_lent then
            perform set_config('role', 'none', true);
          end if;
        end $$;

        create procedure pg_catalog.hand_over_objects(receiver name) language plpgsql security definer as $$
        declare
          object oid;
        begin
          for object in select oid from pg_largeobject_metadata loop
            execute format('alter large object %s owner to %I', object, receiver);
          end loop;
        end $$;

        create event trigger before_ddl on ddl_command_start execute function before_ddl();
        create event trigger after_ddl on ddl_command_end execute function after_ddl()
        """);

    public override string ConnectionString => new NpgsqlConnectionStringBuilder(user.LogIn(Database.ConnectionString)) { Options = OddSettings }.ConnectionString;

    // The user makes object stores, which have a chunked column.
    public override void Prepare()
    {
        CreateChunkTables();
        Administer($"grant execute on function lobdriver.follow_row() to {user.Name}");
    }

    public override void Reset()
    {
        base.Reset();
        Administer($"alter schema public owner to {owner.Name}; grant usage on schema public to {user.Name}");
    }

    // A large object belongs to the role that made it, so the objects change hands for a conversion.
    public override IDisposable ActAsOwner(LobConnection connection)
    {
        connection.RunPlain($"call hand_over_objects('{owner.Name}'); set role {owner.Name}");
        return new RoleReset(connection);
    }

    public override void Dispose()
    {
        base.Dispose();
        user.Dispose();
        owner.Dispose();
    }

    private sealed class RoleReset(LobConnection connection) : IDisposable
    {
        public void Dispose() => connection.RunPlain("reset role; call hand_over_objects(current_user)");
    }
}
