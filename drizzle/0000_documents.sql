CREATE TABLE "jsonbql"."collections" (
	"name" text COLLATE "C" PRIMARY KEY NOT NULL,
	"description" text,
	"data_schema" json,
	"tags_schema" json
);
--> statement-breakpoint
CREATE TABLE "jsonbql"."documents" (
	"collection" text COLLATE "C" NOT NULL,
	"key" text COLLATE "C" NOT NULL,
	"data" jsonb NOT NULL,
	"tags" text[] DEFAULT '{}' NOT NULL,
	"parent_key" text COLLATE "C",
	"version" integer DEFAULT 1 NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
-- For a collection that its statistics do not know, the planner prices every index that starts with "collection"
-- alike, and takes the newest. So the primary key comes after this index, and the parent index after both.
CREATE INDEX "documents_created_at" ON "jsonbql"."documents" USING btree ("collection","created_at","key");--> statement-breakpoint
ALTER TABLE "jsonbql"."documents" ADD CONSTRAINT "documents_pkey" PRIMARY KEY("collection","key");--> statement-breakpoint
-- Where a few parents have all the children, the planner would else scan the table for the children of each leaf.
ALTER TABLE "jsonbql"."documents" ALTER COLUMN "parent_key" SET (n_distinct = -1);--> statement-breakpoint
ALTER TABLE "jsonbql"."documents" ADD CONSTRAINT "documents_parent_fkey" FOREIGN KEY ("collection","parent_key") REFERENCES "jsonbql"."documents"("collection","key") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "documents_data_gin" ON "jsonbql"."documents" USING gin ("data" jsonb_path_ops);--> statement-breakpoint
CREATE INDEX "documents_data_keys_gin" ON "jsonbql"."documents" USING gin ((case when jsonb_typeof("data") = 'object' then jsonb_path_query_array("data", '$.keyvalue().key') else "data" end));--> statement-breakpoint
CREATE INDEX "documents_tags_gin" ON "jsonbql"."documents" USING gin ("tags");--> statement-breakpoint
CREATE INDEX "documents_parent" ON "jsonbql"."documents" USING btree ("collection","parent_key","key") WHERE "parent_key" is not null;