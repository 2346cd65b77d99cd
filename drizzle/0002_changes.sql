CREATE UNLOGGED TABLE "jsonbql"."changes" (
	"statement" bigint NOT NULL,
	"number" integer NOT NULL,
	"is_after" boolean NOT NULL,
	"xid" xid8 NOT NULL,
	"collection" text COLLATE "C" NOT NULL,
	"key" text COLLATE "C" NOT NULL,
	"data" jsonb NOT NULL,
	"tags" text[] NOT NULL,
	"parent_key" text COLLATE "C",
	"version" integer NOT NULL,
	"created_at" timestamp with time zone NOT NULL,
	"updated_at" timestamp with time zone NOT NULL,
	CONSTRAINT "changes_pkey" PRIMARY KEY("statement","number","is_after")
);
--> statement-breakpoint
CREATE UNLOGGED TABLE "jsonbql"."listeners" (
	"id" uuid PRIMARY KEY NOT NULL,
	"collection" text COLLATE "C" NOT NULL,
	"expires_at" timestamp with time zone NOT NULL,
	"needs_from" xid8 NOT NULL
);
--> statement-breakpoint
CREATE INDEX "changes_xid" ON "jsonbql"."changes" USING btree ("xid");--> statement-breakpoint
CREATE SEQUENCE "jsonbql"."change_statements";--> statement-breakpoint
CREATE FUNCTION "jsonbql"."log_changes"() RETURNS trigger LANGUAGE plpgsql
SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
	touched text[];
	watched text[];
	this_statement bigint;
BEGIN
	IF TG_OP = 'INSERT' THEN
		touched := array(SELECT DISTINCT collection FROM new_rows);
	ELSIF TG_OP = 'DELETE' THEN
		touched := array(SELECT DISTINCT collection FROM old_rows);
	ELSE
		touched := array(SELECT collection FROM old_rows UNION SELECT collection FROM new_rows);
	END IF;
	IF touched = '{}' THEN RETURN NULL; END IF;

	-- Nobody waits on these locks. A new listener looks for them, to learn which writes may have missed it.
	PERFORM pg_advisory_xact_lock_shared(1784836384, hashtext(name) & 255) FROM unnest(touched) AS name;
	watched := array(
		SELECT collection FROM jsonbql.listeners WHERE collection = ANY (touched) AND expires_at > clock_timestamp());
	IF watched = '{}' THEN RETURN NULL; END IF;

	-- The rows are still locked, so the changes of one document are numbered in their order.
	this_statement := nextval('jsonbql.change_statements');
	IF TG_OP = 'INSERT' THEN
		INSERT INTO jsonbql.changes
		SELECT this_statement, dense_rank() OVER (ORDER BY collection, key), true, pg_current_xact_id(),
			collection, key, data, tags, parent_key, version, created_at, updated_at
		FROM new_rows WHERE collection = ANY (watched);
	ELSIF TG_OP = 'DELETE' THEN
		INSERT INTO jsonbql.changes
		SELECT this_statement, dense_rank() OVER (ORDER BY collection, key), false, pg_current_xact_id(),
			collection, key, data, tags, parent_key, version, created_at, updated_at
		FROM old_rows WHERE collection = ANY (watched);
	ELSE
		INSERT INTO jsonbql.changes
		SELECT this_statement, dense_rank() OVER (ORDER BY collection, key), is_after, pg_current_xact_id(),
			collection, key, data, tags, parent_key, version, created_at, updated_at
		FROM (SELECT false AS is_after, * FROM old_rows UNION ALL SELECT true, * FROM new_rows) AS images
		WHERE collection = ANY (watched);
	END IF;
	RETURN NULL;
END
$$;--> statement-breakpoint
REVOKE ALL ON FUNCTION "jsonbql"."log_changes"() FROM PUBLIC;--> statement-breakpoint
CREATE TRIGGER "log_inserts" AFTER INSERT ON "jsonbql"."documents" REFERENCING NEW TABLE AS new_rows
FOR EACH STATEMENT EXECUTE FUNCTION "jsonbql"."log_changes"();--> statement-breakpoint
CREATE TRIGGER "log_updates" AFTER UPDATE ON "jsonbql"."documents" REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows
FOR EACH STATEMENT EXECUTE FUNCTION "jsonbql"."log_changes"();--> statement-breakpoint
CREATE TRIGGER "log_deletes" AFTER DELETE ON "jsonbql"."documents" REFERENCING OLD TABLE AS old_rows
FOR EACH STATEMENT EXECUTE FUNCTION "jsonbql"."log_changes"();
