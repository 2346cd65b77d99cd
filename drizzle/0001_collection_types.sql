ALTER TABLE "jsonbql"."collections" ADD COLUMN "type_name" text COLLATE "C";--> statement-breakpoint
ALTER TABLE "jsonbql"."collections" ADD COLUMN "inferred_schema" json;--> statement-breakpoint
ALTER TABLE "jsonbql"."collections" ADD COLUMN "given_names" json;--> statement-breakpoint
ALTER TABLE "jsonbql"."collections" ADD CONSTRAINT "collections_type_name_key" UNIQUE("type_name");