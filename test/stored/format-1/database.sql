SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET transaction_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
CREATE FUNCTION public.announce_areas() RETURNS trigger
    LANGUAGE plpgsql
    AS $$ BEGIN
        INSERT INTO announcement_changes (service_id) SELECT service_id FROM announcements WHERE mbs; RETURN NULL;
      END $$;
CREATE FUNCTION public.announce_bearers() RETURNS trigger
    LANGUAGE plpgsql
    AS $$ BEGIN INSERT INTO announcement_changes (service_id) SELECT DISTINCT service_id FROM sessions WHERE bearer_id = NEW.id; RETURN NULL; END $$;
CREATE FUNCTION public.announce_file() RETURNS trigger
    LANGUAGE plpgsql
    AS $$ BEGIN INSERT INTO announcement_changes (service_id) SELECT service_id FROM sessions WHERE id = NEW.session_id; RETURN NULL; END $$;
CREATE FUNCTION public.announce_files() RETURNS trigger
    LANGUAGE plpgsql
    AS $$ BEGIN INSERT INTO announcement_changes (service_id) SELECT service_id FROM sessions WHERE id IN (SELECT session_id FROM changed WHERE kind = 'listed'); RETURN NULL; END $$;
CREATE FUNCTION public.announce_services() RETURNS trigger
    LANGUAGE plpgsql
    AS $$ BEGIN INSERT INTO announcement_changes (service_id) SELECT id FROM changed; RETURN NULL; END $$;
CREATE FUNCTION public.announce_sessions() RETURNS trigger
    LANGUAGE plpgsql
    AS $$ BEGIN INSERT INTO announcement_changes (service_id) SELECT DISTINCT service_id FROM changed; RETURN NULL; END $$;
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE public.aired_objects (
    session_id integer NOT NULL,
    toi integer NOT NULL,
    location text NOT NULL,
    content_type text NOT NULL,
    content_encoding text,
    hash text NOT NULL,
    md5 text NOT NULL,
    etag text,
    oti jsonb NOT NULL,
    turn bigint NOT NULL,
    until_ms bigint NOT NULL
);
ALTER TABLE ONLY public.aired_objects ALTER COLUMN session_id SET (pg_attver=25500488);
ALTER TABLE ONLY public.aired_objects ALTER COLUMN toi SET (pg_attver=25500488);
ALTER TABLE ONLY public.aired_objects ALTER COLUMN location SET (pg_attver=25500488);
ALTER TABLE ONLY public.aired_objects ALTER COLUMN content_type SET (pg_attver=25500488);
ALTER TABLE ONLY public.aired_objects ALTER COLUMN content_encoding SET (pg_attver=25500488);
ALTER TABLE ONLY public.aired_objects ALTER COLUMN hash SET (pg_attver=25500488);
ALTER TABLE ONLY public.aired_objects ALTER COLUMN md5 SET (pg_attver=25500488);
ALTER TABLE ONLY public.aired_objects ALTER COLUMN etag SET (pg_attver=25500488);
ALTER TABLE ONLY public.aired_objects ALTER COLUMN oti SET (pg_attver=25500488);
ALTER TABLE ONLY public.aired_objects ALTER COLUMN turn SET (pg_attver=25500488);
ALTER TABLE ONLY public.aired_objects ALTER COLUMN until_ms SET (pg_attver=25500488);
ALTER TABLE public.aired_objects ALTER COLUMN turn ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME public.aired_objects_turn_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.announcement_changes (
    id bigint NOT NULL,
    service_id integer NOT NULL
);
ALTER TABLE ONLY public.announcement_changes ALTER COLUMN id SET (pg_attver=25377104);
ALTER TABLE ONLY public.announcement_changes ALTER COLUMN service_id SET (pg_attver=25377104);
ALTER TABLE public.announcement_changes ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME public.announcement_changes_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE SEQUENCE public.announcement_revisions
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
CREATE TABLE public.announcements (
    service_id integer NOT NULL,
    revision bigint NOT NULL,
    due_ms bigint,
    on_sach boolean NOT NULL,
    plain_only boolean NOT NULL,
    retired_version integer NOT NULL,
    valid_until_seconds bigint NOT NULL,
    fragments jsonb NOT NULL,
    sessions jsonb NOT NULL,
    mbs boolean DEFAULT false NOT NULL
);
ALTER TABLE ONLY public.announcements ALTER COLUMN service_id SET (pg_attver=25349032);
ALTER TABLE ONLY public.announcements ALTER COLUMN revision SET (pg_attver=25349032);
ALTER TABLE ONLY public.announcements ALTER COLUMN due_ms SET (pg_attver=25349032);
ALTER TABLE ONLY public.announcements ALTER COLUMN on_sach SET (pg_attver=25349032);
ALTER TABLE ONLY public.announcements ALTER COLUMN plain_only SET (pg_attver=25349032);
ALTER TABLE ONLY public.announcements ALTER COLUMN retired_version SET (pg_attver=25349032);
ALTER TABLE ONLY public.announcements ALTER COLUMN valid_until_seconds SET (pg_attver=25349032);
ALTER TABLE ONLY public.announcements ALTER COLUMN fragments SET (pg_attver=25349032);
ALTER TABLE ONLY public.announcements ALTER COLUMN sessions SET (pg_attver=25349032);
ALTER TABLE ONLY public.announcements ALTER COLUMN mbs SET (pg_attver=25771744);
CREATE TABLE public.areas (
    name text NOT NULL,
    properties jsonb NOT NULL
);
ALTER TABLE ONLY public.areas ALTER COLUMN name SET (pg_attver=24919688);
ALTER TABLE ONLY public.areas ALTER COLUMN properties SET (pg_attver=24919688);
CREATE SEQUENCE public.arrivals
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
CREATE TABLE public.authorizations (
    provider_id integer NOT NULL,
    properties jsonb NOT NULL
);
ALTER TABLE ONLY public.authorizations ALTER COLUMN provider_id SET (pg_attver=25885168);
ALTER TABLE ONLY public.authorizations ALTER COLUMN properties SET (pg_attver=25885168);
CREATE SEQUENCE public.bearer_numbers
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
CREATE TABLE public.bearers (
    id integer NOT NULL,
    provider_id integer NOT NULL,
    address text NOT NULL,
    port integer NOT NULL,
    tmgi text NOT NULL,
    sharing_id text,
    shared jsonb NOT NULL,
    sais integer[] NOT NULL,
    payload_kbps integer NOT NULL,
    wire_kbps integer NOT NULL,
    booked_kbps integer NOT NULL,
    dscp integer,
    lease_owner uuid,
    lease_until timestamp with time zone
);
ALTER TABLE ONLY public.bearers ALTER COLUMN id SET (pg_attver=25000144);
ALTER TABLE ONLY public.bearers ALTER COLUMN provider_id SET (pg_attver=25000144);
ALTER TABLE ONLY public.bearers ALTER COLUMN address SET (pg_attver=25000144);
ALTER TABLE ONLY public.bearers ALTER COLUMN port SET (pg_attver=25000144);
ALTER TABLE ONLY public.bearers ALTER COLUMN tmgi SET (pg_attver=25000144);
ALTER TABLE ONLY public.bearers ALTER COLUMN sharing_id SET (pg_attver=25000144);
ALTER TABLE ONLY public.bearers ALTER COLUMN shared SET (pg_attver=25000144);
ALTER TABLE ONLY public.bearers ALTER COLUMN sais SET (pg_attver=25000144);
ALTER TABLE ONLY public.bearers ALTER COLUMN payload_kbps SET (pg_attver=25000144);
ALTER TABLE ONLY public.bearers ALTER COLUMN wire_kbps SET (pg_attver=25000144);
ALTER TABLE ONLY public.bearers ALTER COLUMN booked_kbps SET (pg_attver=25000144);
ALTER TABLE ONLY public.bearers ALTER COLUMN dscp SET (pg_attver=25000144);
ALTER TABLE ONLY public.bearers ALTER COLUMN lease_owner SET (pg_attver=25000144);
ALTER TABLE ONLY public.bearers ALTER COLUMN lease_until SET (pg_attver=25000144);
ALTER TABLE public.bearers ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.bearers_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.certificates (
    fingerprint text NOT NULL,
    provider_id integer NOT NULL,
    role text NOT NULL,
    subject text NOT NULL,
    not_before_ms bigint NOT NULL,
    not_after_ms bigint NOT NULL
);
ALTER TABLE ONLY public.certificates ALTER COLUMN fingerprint SET (pg_attver=24896704);
ALTER TABLE ONLY public.certificates ALTER COLUMN provider_id SET (pg_attver=24896704);
ALTER TABLE ONLY public.certificates ALTER COLUMN role SET (pg_attver=24896704);
ALTER TABLE ONLY public.certificates ALTER COLUMN subject SET (pg_attver=24896704);
ALTER TABLE ONLY public.certificates ALTER COLUMN not_before_ms SET (pg_attver=24896704);
ALTER TABLE ONLY public.certificates ALTER COLUMN not_after_ms SET (pg_attver=24896704);
CREATE TABLE public.console_links (
    hash text NOT NULL,
    token_hash text NOT NULL,
    expires_ms bigint NOT NULL
);
ALTER TABLE ONLY public.console_links ALTER COLUMN hash SET (pg_attver=25787488);
ALTER TABLE ONLY public.console_links ALTER COLUMN token_hash SET (pg_attver=25787488);
ALTER TABLE ONLY public.console_links ALTER COLUMN expires_ms SET (pg_attver=25787488);
CREATE TABLE public.console_sign_ins (
    hash text NOT NULL,
    csrf_hash text NOT NULL,
    token_hash text NOT NULL,
    expires_ms bigint NOT NULL
);
ALTER TABLE ONLY public.console_sign_ins ALTER COLUMN hash SET (pg_attver=25815304);
ALTER TABLE ONLY public.console_sign_ins ALTER COLUMN csrf_hash SET (pg_attver=25815304);
ALTER TABLE ONLY public.console_sign_ins ALTER COLUMN token_hash SET (pg_attver=25815304);
ALTER TABLE ONLY public.console_sign_ins ALTER COLUMN expires_ms SET (pg_attver=25815304);
CREATE TABLE public.consumers (
    service_id integer NOT NULL,
    client text NOT NULL,
    path text,
    time_seconds bigint NOT NULL,
    until_ms bigint NOT NULL
);
ALTER TABLE ONLY public.consumers ALTER COLUMN service_id SET (pg_attver=25645984);
ALTER TABLE ONLY public.consumers ALTER COLUMN client SET (pg_attver=25645984);
ALTER TABLE ONLY public.consumers ALTER COLUMN path SET (pg_attver=25645984);
ALTER TABLE ONLY public.consumers ALTER COLUMN time_seconds SET (pg_attver=25645984);
ALTER TABLE ONLY public.consumers ALTER COLUMN until_ms SET (pg_attver=25645984);
CREATE TABLE public.dist_sessions (
    session_id integer NOT NULL,
    rest jsonb NOT NULL
);
ALTER TABLE ONLY public.dist_sessions ALTER COLUMN session_id SET (pg_attver=25718680);
ALTER TABLE ONLY public.dist_sessions ALTER COLUMN rest SET (pg_attver=25718680);
CREATE TABLE public.files (
    id bigint NOT NULL,
    session_id integer NOT NULL,
    kind text NOT NULL,
    name text NOT NULL COLLATE pg_catalog."C",
    url text NOT NULL,
    location text NOT NULL,
    entry jsonb,
    "position" bigint DEFAULT nextval('public.arrivals'::regclass) NOT NULL,
    target_ms bigint,
    status text NOT NULL,
    reason text,
    work_due_ms bigint,
    claim uuid,
    failures integer DEFAULT 0 NOT NULL,
    awaited_until_ms bigint,
    validators jsonb DEFAULT '{}'::jsonb NOT NULL,
    version integer DEFAULT 0 NOT NULL,
    modified_ms bigint,
    content_type text,
    content jsonb,
    encoded jsonb,
    repetition integer DEFAULT 1 NOT NULL,
    rounds_sent integer DEFAULT 0 NOT NULL,
    turn double precision,
    toi integer,
    air_key text,
    media jsonb,
    needs text[],
    transcoded jsonb,
    parent_id bigint
);
ALTER TABLE ONLY public.files ALTER COLUMN id SET (pg_attver=25160120);
ALTER TABLE ONLY public.files ALTER COLUMN session_id SET (pg_attver=25160120);
ALTER TABLE ONLY public.files ALTER COLUMN kind SET (pg_attver=25160120);
ALTER TABLE ONLY public.files ALTER COLUMN name SET (pg_attver=25160120);
ALTER TABLE ONLY public.files ALTER COLUMN url SET (pg_attver=25160120);
ALTER TABLE ONLY public.files ALTER COLUMN location SET (pg_attver=25160120);
ALTER TABLE ONLY public.files ALTER COLUMN entry SET (pg_attver=25160120);
ALTER TABLE ONLY public.files ALTER COLUMN "position" SET (pg_attver=25160120);
ALTER TABLE ONLY public.files ALTER COLUMN target_ms SET (pg_attver=25160120);
ALTER TABLE ONLY public.files ALTER COLUMN status SET (pg_attver=25160120);
ALTER TABLE ONLY public.files ALTER COLUMN reason SET (pg_attver=25160120);
ALTER TABLE ONLY public.files ALTER COLUMN work_due_ms SET (pg_attver=25160120);
ALTER TABLE ONLY public.files ALTER COLUMN claim SET (pg_attver=25160120);
ALTER TABLE ONLY public.files ALTER COLUMN failures SET (pg_attver=25160120);
ALTER TABLE ONLY public.files ALTER COLUMN awaited_until_ms SET (pg_attver=25160120);
ALTER TABLE ONLY public.files ALTER COLUMN validators SET (pg_attver=25160120);
ALTER TABLE ONLY public.files ALTER COLUMN version SET (pg_attver=25160120);
ALTER TABLE ONLY public.files ALTER COLUMN modified_ms SET (pg_attver=25160120);
ALTER TABLE ONLY public.files ALTER COLUMN content_type SET (pg_attver=25160120);
ALTER TABLE ONLY public.files ALTER COLUMN content SET (pg_attver=25160120);
ALTER TABLE ONLY public.files ALTER COLUMN encoded SET (pg_attver=25160120);
ALTER TABLE ONLY public.files ALTER COLUMN repetition SET (pg_attver=25160120);
ALTER TABLE ONLY public.files ALTER COLUMN rounds_sent SET (pg_attver=25160120);
ALTER TABLE ONLY public.files ALTER COLUMN turn SET (pg_attver=25160120);
ALTER TABLE ONLY public.files ALTER COLUMN toi SET (pg_attver=25160120);
ALTER TABLE ONLY public.files ALTER COLUMN air_key SET (pg_attver=25160120);
ALTER TABLE ONLY public.files ALTER COLUMN media SET (pg_attver=25688680);
ALTER TABLE ONLY public.files ALTER COLUMN needs SET (pg_attver=25870128);
ALTER TABLE ONLY public.files ALTER COLUMN transcoded SET (pg_attver=25870992);
ALTER TABLE ONLY public.files ALTER COLUMN parent_id SET (pg_attver=25871424);
ALTER TABLE public.files ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.files_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.flows (
    address text NOT NULL,
    port integer NOT NULL,
    tsi integer NOT NULL,
    last_toi integer NOT NULL,
    next_fdt_instance bigint NOT NULL
);
ALTER TABLE ONLY public.flows ALTER COLUMN address SET (pg_attver=25040408);
ALTER TABLE ONLY public.flows ALTER COLUMN port SET (pg_attver=25040408);
ALTER TABLE ONLY public.flows ALTER COLUMN tsi SET (pg_attver=25040408);
ALTER TABLE ONLY public.flows ALTER COLUMN last_toi SET (pg_attver=25040408);
ALTER TABLE ONLY public.flows ALTER COLUMN next_fdt_instance SET (pg_attver=25040408);
CREATE TABLE public.installation (
    id uuid NOT NULL,
    lab_hosts text[]
);
ALTER TABLE ONLY public.installation ALTER COLUMN id SET (pg_attver=24741872);
ALTER TABLE ONLY public.installation ALTER COLUMN lab_hosts SET (pg_attver=25319176);
CREATE TABLE public.migrations (
    id integer NOT NULL,
    "timestamp" bigint NOT NULL,
    name character varying NOT NULL
);
ALTER TABLE ONLY public.migrations ALTER COLUMN id SET (pg_attver=24643384);
ALTER TABLE ONLY public.migrations ALTER COLUMN "timestamp" SET (pg_attver=24643384);
ALTER TABLE ONLY public.migrations ALTER COLUMN name SET (pg_attver=24643384);
CREATE SEQUENCE public.migrations_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.migrations_id_seq OWNED BY public.migrations.id;
CREATE TABLE public.notifications (
    id bigint NOT NULL,
    provider_id integer NOT NULL,
    service_id integer NOT NULL,
    session_id integer,
    name text NOT NULL,
    keys jsonb NOT NULL,
    date_ms bigint NOT NULL,
    push_url text,
    push_due_ms bigint NOT NULL,
    push_attempts integer NOT NULL,
    subscription_id integer DEFAULT 0 NOT NULL
);
ALTER TABLE ONLY public.notifications ALTER COLUMN id SET (pg_attver=25241896);
ALTER TABLE ONLY public.notifications ALTER COLUMN provider_id SET (pg_attver=25241896);
ALTER TABLE ONLY public.notifications ALTER COLUMN service_id SET (pg_attver=25241896);
ALTER TABLE ONLY public.notifications ALTER COLUMN session_id SET (pg_attver=25241896);
ALTER TABLE ONLY public.notifications ALTER COLUMN name SET (pg_attver=25241896);
ALTER TABLE ONLY public.notifications ALTER COLUMN keys SET (pg_attver=25241896);
ALTER TABLE ONLY public.notifications ALTER COLUMN date_ms SET (pg_attver=25241896);
ALTER TABLE ONLY public.notifications ALTER COLUMN push_url SET (pg_attver=25241896);
ALTER TABLE ONLY public.notifications ALTER COLUMN push_due_ms SET (pg_attver=25241896);
ALTER TABLE ONLY public.notifications ALTER COLUMN push_attempts SET (pg_attver=25241896);
ALTER TABLE ONLY public.notifications ALTER COLUMN subscription_id SET (pg_attver=25764728);
ALTER TABLE public.notifications ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.notifications_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.presentations (
    session_id integer NOT NULL,
    outline jsonb,
    progress jsonb DEFAULT '{}'::jsonb NOT NULL,
    problems text[] DEFAULT '{}'::text[] NOT NULL,
    dropped_segments bigint DEFAULT 0 NOT NULL
);
ALTER TABLE ONLY public.presentations ALTER COLUMN session_id SET (pg_attver=25691240);
ALTER TABLE ONLY public.presentations ALTER COLUMN outline SET (pg_attver=25691240);
ALTER TABLE ONLY public.presentations ALTER COLUMN progress SET (pg_attver=25691240);
ALTER TABLE ONLY public.presentations ALTER COLUMN problems SET (pg_attver=25691240);
ALTER TABLE ONLY public.presentations ALTER COLUMN dropped_segments SET (pg_attver=25691240);
CREATE TABLE public.providers (
    id integer NOT NULL,
    name text NOT NULL,
    entitlement jsonb NOT NULL
);
ALTER TABLE ONLY public.providers ALTER COLUMN id SET (pg_attver=24780424);
ALTER TABLE ONLY public.providers ALTER COLUMN name SET (pg_attver=24780424);
ALTER TABLE ONLY public.providers ALTER COLUMN entitlement SET (pg_attver=24780424);
ALTER TABLE public.providers ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.providers_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.report_notices (
    service_id integer NOT NULL,
    session_id integer NOT NULL,
    kind text NOT NULL,
    pending boolean NOT NULL,
    told_ms bigint NOT NULL
);
ALTER TABLE ONLY public.report_notices ALTER COLUMN service_id SET (pg_attver=25621136);
ALTER TABLE ONLY public.report_notices ALTER COLUMN session_id SET (pg_attver=25621136);
ALTER TABLE ONLY public.report_notices ALTER COLUMN kind SET (pg_attver=25621136);
ALTER TABLE ONLY public.report_notices ALTER COLUMN pending SET (pg_attver=25621136);
ALTER TABLE ONLY public.report_notices ALTER COLUMN told_ms SET (pg_attver=25621136);
CREATE TABLE public.report_sums (
    service_id integer NOT NULL,
    session_id integer NOT NULL,
    name text NOT NULL,
    count bigint NOT NULL,
    sum double precision NOT NULL
);
ALTER TABLE ONLY public.report_sums ALTER COLUMN service_id SET (pg_attver=25597536);
ALTER TABLE ONLY public.report_sums ALTER COLUMN session_id SET (pg_attver=25597536);
ALTER TABLE ONLY public.report_sums ALTER COLUMN name SET (pg_attver=25597536);
ALTER TABLE ONLY public.report_sums ALTER COLUMN count SET (pg_attver=25597536);
ALTER TABLE ONLY public.report_sums ALTER COLUMN sum SET (pg_attver=25597536);
CREATE TABLE public.reports (
    id bigint NOT NULL,
    provider_id integer NOT NULL,
    service_id integer NOT NULL,
    session_id integer,
    kinds text[] NOT NULL,
    start_seconds bigint NOT NULL,
    end_seconds bigint NOT NULL,
    received_ms bigint NOT NULL,
    body text NOT NULL
);
ALTER TABLE ONLY public.reports ALTER COLUMN id SET (pg_attver=25549040);
ALTER TABLE ONLY public.reports ALTER COLUMN provider_id SET (pg_attver=25549040);
ALTER TABLE ONLY public.reports ALTER COLUMN service_id SET (pg_attver=25549040);
ALTER TABLE ONLY public.reports ALTER COLUMN session_id SET (pg_attver=25549040);
ALTER TABLE ONLY public.reports ALTER COLUMN kinds SET (pg_attver=25549040);
ALTER TABLE ONLY public.reports ALTER COLUMN start_seconds SET (pg_attver=25549040);
ALTER TABLE ONLY public.reports ALTER COLUMN end_seconds SET (pg_attver=25549040);
ALTER TABLE ONLY public.reports ALTER COLUMN received_ms SET (pg_attver=25549040);
ALTER TABLE ONLY public.reports ALTER COLUMN body SET (pg_attver=25549040);
ALTER TABLE public.reports ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME public.reports_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.sach (
    id integer NOT NULL,
    content_type text NOT NULL,
    content jsonb NOT NULL,
    encoded jsonb NOT NULL,
    gzip boolean NOT NULL,
    toi integer,
    air_key text,
    lease_owner uuid,
    lease_until timestamp with time zone
);
ALTER TABLE ONLY public.sach ALTER COLUMN id SET (pg_attver=25395560);
ALTER TABLE ONLY public.sach ALTER COLUMN content_type SET (pg_attver=25395560);
ALTER TABLE ONLY public.sach ALTER COLUMN content SET (pg_attver=25395560);
ALTER TABLE ONLY public.sach ALTER COLUMN encoded SET (pg_attver=25395560);
ALTER TABLE ONLY public.sach ALTER COLUMN gzip SET (pg_attver=25395560);
ALTER TABLE ONLY public.sach ALTER COLUMN toi SET (pg_attver=25395560);
ALTER TABLE ONLY public.sach ALTER COLUMN air_key SET (pg_attver=25395560);
ALTER TABLE ONLY public.sach ALTER COLUMN lease_owner SET (pg_attver=25395560);
ALTER TABLE ONLY public.sach ALTER COLUMN lease_until SET (pg_attver=25395560);
CREATE TABLE public.senders (
    id uuid NOT NULL,
    seen_at timestamp with time zone NOT NULL,
    running boolean NOT NULL,
    checkpoints jsonb NOT NULL
);
ALTER TABLE ONLY public.senders ALTER COLUMN id SET (pg_attver=25916640);
ALTER TABLE ONLY public.senders ALTER COLUMN seen_at SET (pg_attver=25916640);
ALTER TABLE ONLY public.senders ALTER COLUMN running SET (pg_attver=25916640);
ALTER TABLE ONLY public.senders ALTER COLUMN checkpoints SET (pg_attver=25916640);
CREATE TABLE public.services (
    id integer NOT NULL,
    provider_id integer NOT NULL,
    uri text NOT NULL,
    properties jsonb NOT NULL,
    features jsonb,
    version integer NOT NULL
);
ALTER TABLE ONLY public.services ALTER COLUMN id SET (pg_attver=25069256);
ALTER TABLE ONLY public.services ALTER COLUMN provider_id SET (pg_attver=25069256);
ALTER TABLE ONLY public.services ALTER COLUMN uri SET (pg_attver=25069256);
ALTER TABLE ONLY public.services ALTER COLUMN properties SET (pg_attver=25069256);
ALTER TABLE ONLY public.services ALTER COLUMN features SET (pg_attver=25069256);
ALTER TABLE ONLY public.services ALTER COLUMN version SET (pg_attver=25069256);
ALTER TABLE public.services ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.services_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.sessions (
    id integer NOT NULL,
    service_id integer NOT NULL,
    provider_id integer NOT NULL,
    bearer_id integer NOT NULL,
    owns_bearer boolean NOT NULL,
    tsi integer NOT NULL,
    fec jsonb NOT NULL,
    properties jsonb NOT NULL,
    state text NOT NULL,
    state_since_ms bigint NOT NULL,
    start_ms bigint NOT NULL,
    stop_ms bigint,
    due_ms bigint,
    missing text[] NOT NULL,
    version integer NOT NULL,
    port_offset integer,
    port_count integer,
    ingest_port integer,
    ingest_port_count integer,
    source_sdp text,
    listening_version integer,
    announced_ms bigint,
    off_air_ms bigint,
    switched_ms bigint
);
ALTER TABLE ONLY public.sessions ALTER COLUMN id SET (pg_attver=25106344);
ALTER TABLE ONLY public.sessions ALTER COLUMN service_id SET (pg_attver=25106344);
ALTER TABLE ONLY public.sessions ALTER COLUMN provider_id SET (pg_attver=25106344);
ALTER TABLE ONLY public.sessions ALTER COLUMN bearer_id SET (pg_attver=25106344);
ALTER TABLE ONLY public.sessions ALTER COLUMN owns_bearer SET (pg_attver=25106344);
ALTER TABLE ONLY public.sessions ALTER COLUMN tsi SET (pg_attver=25106344);
ALTER TABLE ONLY public.sessions ALTER COLUMN fec SET (pg_attver=25106344);
ALTER TABLE ONLY public.sessions ALTER COLUMN properties SET (pg_attver=25106344);
ALTER TABLE ONLY public.sessions ALTER COLUMN state SET (pg_attver=25106344);
ALTER TABLE ONLY public.sessions ALTER COLUMN state_since_ms SET (pg_attver=25106344);
ALTER TABLE ONLY public.sessions ALTER COLUMN start_ms SET (pg_attver=25106344);
ALTER TABLE ONLY public.sessions ALTER COLUMN stop_ms SET (pg_attver=25106344);
ALTER TABLE ONLY public.sessions ALTER COLUMN due_ms SET (pg_attver=25106344);
ALTER TABLE ONLY public.sessions ALTER COLUMN missing SET (pg_attver=25106344);
ALTER TABLE ONLY public.sessions ALTER COLUMN version SET (pg_attver=25106344);
ALTER TABLE ONLY public.sessions ALTER COLUMN port_offset SET (pg_attver=25540168);
ALTER TABLE ONLY public.sessions ALTER COLUMN port_count SET (pg_attver=25541008);
ALTER TABLE ONLY public.sessions ALTER COLUMN ingest_port SET (pg_attver=25541440);
ALTER TABLE ONLY public.sessions ALTER COLUMN ingest_port_count SET (pg_attver=25541872);
ALTER TABLE ONLY public.sessions ALTER COLUMN source_sdp SET (pg_attver=25542312);
ALTER TABLE ONLY public.sessions ALTER COLUMN listening_version SET (pg_attver=25542768);
ALTER TABLE ONLY public.sessions ALTER COLUMN announced_ms SET (pg_attver=25714912);
ALTER TABLE ONLY public.sessions ALTER COLUMN off_air_ms SET (pg_attver=25841624);
ALTER TABLE ONLY public.sessions ALTER COLUMN switched_ms SET (pg_attver=25842464);
ALTER TABLE public.sessions ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.sessions_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.subscriptions (
    id integer NOT NULL,
    service_id integer NOT NULL,
    session_id integer NOT NULL,
    properties jsonb NOT NULL
);
ALTER TABLE ONLY public.subscriptions ALTER COLUMN id SET (pg_attver=25741592);
ALTER TABLE ONLY public.subscriptions ALTER COLUMN service_id SET (pg_attver=25741592);
ALTER TABLE ONLY public.subscriptions ALTER COLUMN session_id SET (pg_attver=25741592);
ALTER TABLE ONLY public.subscriptions ALTER COLUMN properties SET (pg_attver=25741592);
ALTER TABLE public.subscriptions ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.subscriptions_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.tokens (
    hash text NOT NULL,
    user_id integer,
    expires_ms bigint
);
ALTER TABLE ONLY public.tokens ALTER COLUMN hash SET (pg_attver=24877080);
ALTER TABLE ONLY public.tokens ALTER COLUMN user_id SET (pg_attver=24877080);
ALTER TABLE ONLY public.tokens ALTER COLUMN expires_ms SET (pg_attver=24877080);
CREATE TABLE public.transcoding_nodes (
    id uuid NOT NULL,
    role text NOT NULL,
    host text NOT NULL,
    port integer,
    token text NOT NULL,
    version text,
    capabilities text[],
    load jsonb NOT NULL,
    seen_at timestamp with time zone NOT NULL
);
ALTER TABLE ONLY public.transcoding_nodes ALTER COLUMN id SET (pg_attver=25851832);
ALTER TABLE ONLY public.transcoding_nodes ALTER COLUMN role SET (pg_attver=25851832);
ALTER TABLE ONLY public.transcoding_nodes ALTER COLUMN host SET (pg_attver=25851832);
ALTER TABLE ONLY public.transcoding_nodes ALTER COLUMN port SET (pg_attver=25851832);
ALTER TABLE ONLY public.transcoding_nodes ALTER COLUMN token SET (pg_attver=25851832);
ALTER TABLE ONLY public.transcoding_nodes ALTER COLUMN version SET (pg_attver=25851832);
ALTER TABLE ONLY public.transcoding_nodes ALTER COLUMN capabilities SET (pg_attver=25851832);
ALTER TABLE ONLY public.transcoding_nodes ALTER COLUMN load SET (pg_attver=25851832);
ALTER TABLE ONLY public.transcoding_nodes ALTER COLUMN seen_at SET (pg_attver=25851832);
CREATE TABLE public.users (
    id integer NOT NULL,
    provider_id integer NOT NULL,
    name text NOT NULL,
    client_id text NOT NULL,
    secret_hash text NOT NULL,
    role text NOT NULL
);
ALTER TABLE ONLY public.users ALTER COLUMN id SET (pg_attver=24824496);
ALTER TABLE ONLY public.users ALTER COLUMN provider_id SET (pg_attver=24824496);
ALTER TABLE ONLY public.users ALTER COLUMN name SET (pg_attver=24824496);
ALTER TABLE ONLY public.users ALTER COLUMN client_id SET (pg_attver=24824496);
ALTER TABLE ONLY public.users ALTER COLUMN secret_hash SET (pg_attver=24824496);
ALTER TABLE ONLY public.users ALTER COLUMN role SET (pg_attver=24824496);
ALTER TABLE public.users ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.users_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
ALTER TABLE ONLY public.migrations ALTER COLUMN id SET DEFAULT nextval('public.migrations_id_seq'::regclass);
INSERT INTO public.aired_objects OVERRIDING SYSTEM VALUE VALUES (2, 1, 'http://files.example/first.txt', 'text/plain', 'gzip', '3985482f198b8e810e73d68278a6e292fd7eb8b67576dfb2a21b3f402a29498a', 'va5d/rICyqVQb31AnNYPcw==', NULL, '{"scheme": "raptor", "alignment": 4, "subBlocks": 1, "symbolSize": 20, "sourceBlocks": 1, "totalSymbols": 4, "transferLength": 70, "symbolsPerPacket": 10}', 18, 1798152856189);
INSERT INTO public.aired_objects OVERRIDING SYSTEM VALUE VALUES (2, 3, 'http://files.example/%C3%A9t%C3%A9/second.txt', 'text/plain', 'gzip', '6323f1d702dd6f972120ce6bb71e9b92b50c3542dbb7ffb065aa1b62270d244f', 'PvS+AstQGEy7jPqCVlQrFQ==', NULL, '{"scheme": "raptor", "alignment": 4, "subBlocks": 1, "symbolSize": 16, "sourceBlocks": 1, "totalSymbols": 4, "transferLength": 59, "symbolsPerPacket": 10}', 281, 1798152876462);
INSERT INTO public.aired_objects OVERRIDING SYSTEM VALUE VALUES (2, 2, 'http://files.example/first.txt', 'text/plain', 'gzip', '9eb1f1b7d8583021b7a94a35488b43617011abc0f63030d0b1bc0f20ffd606fb', 'cRbF2GwspMpzgZhQOCElJg==', NULL, '{"scheme": "raptor", "alignment": 4, "subBlocks": 1, "symbolSize": 16, "sourceBlocks": 1, "totalSymbols": 4, "transferLength": 58, "symbolsPerPacket": 10}', 277, 1798152876462);
INSERT INTO public.aired_objects OVERRIDING SYSTEM VALUE VALUES (3, 1, 'http://127.0.0.1:35427/pulled.txt', 'text/plain', NULL, '55b7004b7859f0a240d341e69e7cc7c5dbcbc1f4391da4feeb7aeefe62156c24', '7zAaudbqC3p/XP1lldY4Jw==', NULL, '{"scheme": "raptorq", "alignment": 4, "subBlocks": 1, "symbolSize": 1120, "sourceBlocks": 1, "totalSymbols": 1, "transferLength": 1120, "symbolsPerPacket": 1}', 269, 1798152876429);
INSERT INTO public.aired_objects OVERRIDING SYSTEM VALUE VALUES (4, 1, 'http://files.example/5g.txt', 'text/plain', NULL, '432cfc672b992510b4a1a6d435c6b75c4744f9d5dd390c46c164186e9ee4f68d', 'KtIOc7lmh4ZR6DBkk1ja9w==', '"KtIOc7lmh4ZR6DBkk1ja9w=="', '{"scheme": "raptor", "alignment": 4, "subBlocks": 1, "symbolSize": 144, "sourceBlocks": 1, "totalSymbols": 7, "transferLength": 960, "symbolsPerPacket": 10}', 279, 1798152876430);
INSERT INTO public.announcements VALUES (0, 1, 1798156800000, false, false, 0, 1798200000, '[{"text": "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<bundleDescription xmlns=\"urn:3GPP:metadata:2005:MBMS:userServiceDescription\" xmlns:sv=\"urn:3gpp:metadata:2009:MBMS:schemaVersion\" xmlns:r9=\"urn:3GPP:metadata:2009:MBMS:userServiceDescription\">\n<userServiceDescription serviceId=\"urn:bmsc:sach\">\n<name lang=\"en\">Service announcement channel</name>\n<requiredCapabilities>\n<feature>23</feature>\n</requiredCapabilities>\n<deliveryMethod sessionDescriptionURI=\"file:///sach/session-0.sdp\">\n<sv:delimiter>0</sv:delimiter>\n<sv:delimiter>0</sv:delimiter>\n<sv:delimiter>0</sv:delimiter>\n</deliveryMethod>\n<r9:schedule>\n<r9:scheduleDescriptionURI>file:///sach/schedule.xml</r9:scheduleDescriptionURI>\n</r9:schedule>\n<sv:delimiter>0</sv:delimiter>\n<sv:delimiter>0</sv:delimiter>\n<sv:delimiter>0</sv:delimiter>\n<sv:delimiter>0</sv:delimiter>\n</userServiceDescription>\n<sv:schemaVersion>6</sv:schemaVersion>\n</bundleDescription>\n", "version": 1, "location": "file:///sach/usd.xml", "contentType": "application/mbms-user-service-description+xml", "validFromSeconds": 1798152183}, {"text": "v=0\r\no=- 0 1 IN IP4 127.0.0.1\r\ns=Service announcement channel\r\nt=2208988800 0\r\na=mbms-mode:broadcast 16838928 0\r\na=FEC-declaration:0 encoding-id=0\r\na=source-filter: incl IN IP4 * 127.0.0.1\r\na=flute-tsi:0\r\na=flute-ch:1\r\nm=application 11401 FLUTE/UDP 0\r\nc=IN IP4 224.0.0.120/1\r\nb=AS:1000\r\na=FEC:0\r\n", "version": 1, "location": "file:///sach/session-0.sdp", "contentType": "application/sdp", "validFromSeconds": 1798152183}, {"text": "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<scheduleDescription xmlns=\"urn:3gpp:metadata:2011:MBMS:scheduleDescription\" xmlns:r12=\"urn:3gpp:metadata:2013:MBMS:scheduleDescription\" xmlns:sv=\"urn:3gpp:metadata:2009:MBMS:schemaVersion\">\n<sv:schemaVersion>3</sv:schemaVersion>\n<serviceSchedule serviceId=\"urn:bmsc:sach\">\n<sessionSchedule r12:sessionDescriptionURI=\"file:///sach/session-0.sdp\">\n<start>1970-01-01T00:00:00Z</start>\n<stop>2099-12-31T23:59:59Z</stop>\n<index>0</index>\n<sv:delimiter>0</sv:delimiter>\n<sv:delimiter>0</sv:delimiter>\n</sessionSchedule>\n</serviceSchedule>\n</scheduleDescription>\n", "version": 1, "location": "file:///sach/schedule.xml", "contentType": "application/mbms-schedule+xml", "validFromSeconds": 1798152183}]', '[]', false);
INSERT INTO public.announcements VALUES (1, 2, 1798156800000, true, false, 0, 1798200000, '[{"text": "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<bundleDescription xmlns=\"urn:3GPP:metadata:2005:MBMS:userServiceDescription\" xmlns:sv=\"urn:3gpp:metadata:2009:MBMS:schemaVersion\" xmlns:r7=\"urn:3GPP:metadata:2007:MBMS:userServiceDescription\" xmlns:r9=\"urn:3GPP:metadata:2009:MBMS:userServiceDescription\" xmlns:r12=\"urn:3GPP:metadata:2013:MBMS:userServiceDescription\">\n<userServiceDescription serviceId=\"urn:uuid:cb3494ed-f740-4db0-a763-4e91e0d6250c\" r7:serviceClass=\"urn:bmsc:class:general\">\n<name>Of another provider</name>\n<requiredCapabilities>\n<feature>23</feature>\n</requiredCapabilities>\n<deliveryMethod sessionDescriptionURI=\"file:///service-1/session-1.sdp\" associatedProcedureDescriptionURI=\"file:///service-1/session-1-procedures.xml\">\n<sv:delimiter>0</sv:delimiter>\n<r12:serviceArea>50</r12:serviceArea>\n<r12:serviceArea>51</r12:serviceArea>\n<sv:delimiter>0</sv:delimiter>\n<sv:delimiter>0</sv:delimiter>\n</deliveryMethod>\n<r9:schedule>\n<r9:scheduleDescriptionURI>file:///service-1/schedule.xml</r9:scheduleDescriptionURI>\n</r9:schedule>\n<sv:delimiter>0</sv:delimiter>\n<sv:delimiter>0</sv:delimiter>\n<sv:delimiter>0</sv:delimiter>\n<sv:delimiter>0</sv:delimiter>\n</userServiceDescription>\n<sv:schemaVersion>6</sv:schemaVersion>\n</bundleDescription>\n", "version": 1, "location": "file:///service-1/usd.xml", "contentType": "application/mbms-user-service-description+xml", "validFromSeconds": 1798152187}, {"text": "v=0\r\no=- 1 3 IN IP4 127.0.0.1\r\ns=Of another provider\r\nt=6208988800 6208992400\r\na=mbms-mode:broadcast 17675367543056 0\r\na=FEC-declaration:0 encoding-id=1\r\na=FEC-redundancy-level:0 redundancy-level=20\r\na=source-filter: incl IN IP4 * 127.0.0.1\r\na=flute-tsi:4959\r\na=flute-ch:1\r\nm=application 9658 FLUTE/UDP 0\r\nc=IN IP4 239.199.19.94/1\r\nb=AS:621\r\na=FEC:0\r\n", "version": 1, "location": "file:///service-1/session-1.sdp", "contentType": "application/sdp", "validFromSeconds": 1798152187}, {"text": "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<associatedProcedureDescription xmlns=\"urn:3gpp:metadata:2005:MBMS:associatedProcedure\" xmlns:sv=\"urn:3gpp:metadata:2009:MBMS:schemaVersion\">\n<postFileRepair offsetTime=\"1\" randomTimePeriod=\"10\">\n<serviceURI>http://127.0.0.1:42517/repair/1</serviceURI>\n</postFileRepair>\n<sv:schemaVersion>2</sv:schemaVersion>\n<sv:delimiter>0</sv:delimiter>\n</associatedProcedureDescription>\n", "version": 1, "location": "file:///service-1/session-1-procedures.xml", "contentType": "application/mbms-associated-procedure-description+xml", "validFromSeconds": 1798152187}, {"text": "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<scheduleDescription xmlns=\"urn:3gpp:metadata:2011:MBMS:scheduleDescription\" xmlns:r12=\"urn:3gpp:metadata:2013:MBMS:scheduleDescription\" xmlns:sv=\"urn:3gpp:metadata:2009:MBMS:schemaVersion\">\n<sv:schemaVersion>3</sv:schemaVersion>\n<serviceSchedule serviceId=\"urn:uuid:cb3494ed-f740-4db0-a763-4e91e0d6250c\">\n<sessionSchedule r12:sessionDescriptionURI=\"file:///service-1/session-1.sdp\">\n<start>2096-10-02T07:06:40Z</start>\n<stop>2096-10-02T08:06:40Z</stop>\n<index>1</index>\n<sv:delimiter>0</sv:delimiter>\n<sv:delimiter>0</sv:delimiter>\n</sessionSchedule>\n<fileSchedule>\n<fileURI>https://cdn.example/a.bin</fileURI>\n<deliveryInfo start=\"2096-10-02T07:06:40Z\" end=\"2096-10-02T08:06:40Z\"/>\n<sv:delimiter>0</sv:delimiter>\n</fileSchedule>\n</serviceSchedule>\n</scheduleDescription>\n", "version": 1, "location": "file:///service-1/schedule.xml", "contentType": "application/mbms-schedule+xml", "validFromSeconds": 1798152187}]', '[{"id": 1, "sdp": "v=0\r\no=- 1 3 IN IP4 127.0.0.1\r\ns=Of another provider\r\nt=6208988800 6208992400\r\na=mbms-mode:broadcast 17675367543056 0\r\na=FEC-declaration:0 encoding-id=1\r\na=FEC-redundancy-level:0 redundancy-level=20\r\na=source-filter: incl IN IP4 * 127.0.0.1\r\na=flute-tsi:4959\r\na=flute-ch:1\r\nm=application 9658 FLUTE/UDP 0\r\nc=IN IP4 239.199.19.94/1\r\nb=AS:621\r\na=FEC:0\r\n", "profile": "3gpp", "procedures": {"fileRepair": {"serviceUris": ["http://127.0.0.1:42517/repair/1"], "offsetSeconds": 1, "randomPeriodSeconds": 10}}, "stopSeconds": 4000003600, "serviceAreas": [50, 51], "startSeconds": 4000000000}]', false);
INSERT INTO public.announcements VALUES (2, 5, 1798156800000, true, false, 0, 1798200000, '[{"text": "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<bundleDescription xmlns=\"urn:3GPP:metadata:2005:MBMS:userServiceDescription\" xmlns:sv=\"urn:3gpp:metadata:2009:MBMS:schemaVersion\" xmlns:r7=\"urn:3GPP:metadata:2007:MBMS:userServiceDescription\" xmlns:r9=\"urn:3GPP:metadata:2009:MBMS:userServiceDescription\" xmlns:r12=\"urn:3GPP:metadata:2013:MBMS:userServiceDescription\">\n<userServiceDescription serviceId=\"urn:uuid:60711a03-299c-4e22-ad8c-07b4358b8b6a\" r7:serviceClass=\"urn:bmsc:class:general\">\n<name lang=\"de\">Nachrichten &amp; &lt;Wetter&gt;</name>\n<name lang=\"ja\">ニュース</name>\n<serviceLanguage>de</serviceLanguage>\n<serviceLanguage>ja</serviceLanguage>\n<requiredCapabilities>\n<feature>23</feature>\n</requiredCapabilities>\n<deliveryMethod sessionDescriptionURI=\"file:///service-2/session-2.sdp\" associatedProcedureDescriptionURI=\"file:///service-2/session-2-procedures.xml\">\n<sv:delimiter>0</sv:delimiter>\n<r12:serviceArea>1</r12:serviceArea>\n<sv:delimiter>0</sv:delimiter>\n<sv:delimiter>0</sv:delimiter>\n</deliveryMethod>\n<deliveryMethod sessionDescriptionURI=\"file:///service-2/session-3.sdp\" associatedProcedureDescriptionURI=\"file:///service-2/session-3-procedures.xml\">\n<sv:delimiter>0</sv:delimiter>\n<r12:serviceArea>1</r12:serviceArea>\n<sv:delimiter>0</sv:delimiter>\n<sv:delimiter>0</sv:delimiter>\n</deliveryMethod>\n<r9:schedule>\n<r9:scheduleDescriptionURI>file:///service-2/schedule.xml</r9:scheduleDescriptionURI>\n</r9:schedule>\n<sv:delimiter>0</sv:delimiter>\n<r12:consumptionReporting consumptionReportingURI=\"file:///service-2/consumption.xml\"/>\n<sv:delimiter>0</sv:delimiter>\n<sv:delimiter>0</sv:delimiter>\n<sv:delimiter>0</sv:delimiter>\n</userServiceDescription>\n<sv:schemaVersion>6</sv:schemaVersion>\n</bundleDescription>\n", "version": 2, "location": "file:///service-2/usd.xml", "contentType": "application/mbms-user-service-description+xml", "validFromSeconds": 1798152189}, {"text": "v=0\r\no=- 2 3 IN IP4 127.0.0.1\r\ns=Nachrichten & <Wetter>\r\nt=4007141048 0\r\na=mbms-mode:broadcast 17675384320272 0\r\na=FEC-declaration:0 encoding-id=1\r\na=FEC-redundancy-level:0 redundancy-level=20\r\na=source-filter: incl IN IP4 * 127.0.0.1\r\na=flute-tsi:4960\r\na=flute-ch:1\r\nm=application 9659 FLUTE/UDP 0\r\nc=IN IP4 239.199.19.95/1\r\nb=AS:125\r\na=FEC:0\r\n", "version": 2, "location": "file:///service-2/session-2.sdp", "contentType": "application/sdp", "validFromSeconds": 1798152189}, {"text": "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<associatedProcedureDescription xmlns=\"urn:3gpp:metadata:2005:MBMS:associatedProcedure\" xmlns:r14=\"urn:3gpp:metadata:2005:MBMS:associatedProcedure-rel-14-extension\" xmlns:sv=\"urn:3gpp:metadata:2009:MBMS:schemaVersion\">\n<postFileRepair offsetTime=\"1\" randomTimePeriod=\"10\">\n<serviceURI>http://127.0.0.1:42517/repair/2</serviceURI>\n</postFileRepair>\n<postReceptionReport offsetTime=\"1\" randomTimePeriod=\"10\" reportType=\"RAck\" samplePercentage=\"100\" forceTimeIndependence=\"false\">\n<serviceURI>http://127.0.0.1:42517/reports/reception/2</serviceURI>\n</postReceptionReport>\n<sv:schemaVersion>2</sv:schemaVersion>\n<sv:delimiter>0</sv:delimiter>\n</associatedProcedureDescription>\n", "version": 1, "location": "file:///service-2/session-2-procedures.xml", "contentType": "application/mbms-associated-procedure-description+xml", "validFromSeconds": 1798152188}, {"text": "v=0\r\no=- 3 3 IN IP4 127.0.0.1\r\ns=Nachrichten & <Wetter>\r\nt=4007141049 0\r\na=mbms-mode:broadcast 17675401097488 0\r\na=FEC-declaration:0 encoding-id=6\r\na=FEC-redundancy-level:0 redundancy-level=20\r\na=source-filter: incl IN IP4 * 127.0.0.1\r\na=flute-tsi:4961\r\na=flute-ch:1\r\nm=application 9660 FLUTE/UDP 0\r\nc=IN IP4 239.199.19.96/1\r\nb=AS:125\r\na=FEC:0\r\n", "version": 2, "location": "file:///service-2/session-3.sdp", "contentType": "application/sdp", "validFromSeconds": 1798152190}, {"text": "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<associatedProcedureDescription xmlns=\"urn:3gpp:metadata:2005:MBMS:associatedProcedure\" xmlns:sv=\"urn:3gpp:metadata:2009:MBMS:schemaVersion\">\n<postFileRepair offsetTime=\"1\" randomTimePeriod=\"10\">\n<serviceURI>http://127.0.0.1:42517/repair/3</serviceURI>\n</postFileRepair>\n<sv:schemaVersion>2</sv:schemaVersion>\n<sv:delimiter>0</sv:delimiter>\n</associatedProcedureDescription>\n", "version": 1, "location": "file:///service-2/session-3-procedures.xml", "contentType": "application/mbms-associated-procedure-description+xml", "validFromSeconds": 1798152189}, {"text": "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<scheduleDescription xmlns=\"urn:3gpp:metadata:2011:MBMS:scheduleDescription\" xmlns:r12=\"urn:3gpp:metadata:2013:MBMS:scheduleDescription\" xmlns:sv=\"urn:3gpp:metadata:2009:MBMS:schemaVersion\">\n<sv:schemaVersion>3</sv:schemaVersion>\n<serviceSchedule serviceId=\"urn:uuid:60711a03-299c-4e22-ad8c-07b4358b8b6a\">\n<sessionSchedule r12:sessionDescriptionURI=\"file:///service-2/session-2.sdp\">\n<start>2026-12-24T22:44:08Z</start>\n<stop>2099-12-31T23:59:59Z</stop>\n<index>2</index>\n<sv:delimiter>0</sv:delimiter>\n<sv:delimiter>0</sv:delimiter>\n</sessionSchedule>\n<sessionSchedule r12:sessionDescriptionURI=\"file:///service-2/session-3.sdp\">\n<start>2026-12-24T22:44:09Z</start>\n<stop>2099-12-31T23:59:59Z</stop>\n<index>3</index>\n<sv:delimiter>0</sv:delimiter>\n<sv:delimiter>0</sv:delimiter>\n</sessionSchedule>\n<fileSchedule>\n<fileURI>http://127.0.0.1:35427/pulled.txt</fileURI>\n<deliveryInfo start=\"2026-12-24T22:44:09Z\" end=\"2099-12-31T23:59:59Z\"/>\n<sv:delimiter>0</sv:delimiter>\n</fileSchedule>\n</serviceSchedule>\n</scheduleDescription>\n", "version": 3, "location": "file:///service-2/schedule.xml", "contentType": "application/mbms-schedule+xml", "validFromSeconds": 1798152190}, {"text": "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<associatedProcedureDescription xmlns=\"urn:3gpp:metadata:2005:MBMS:associatedProcedure\" xmlns:r12=\"urn:3gpp:metadata:2005:MBMS:associatedProcedure-rel-12-extension\" xmlns:sv=\"urn:3gpp:metadata:2009:MBMS:schemaVersion\">\n<r12:consumptionReport offsetTime=\"0\" randomTimePeriod=\"10\" samplePercentage=\"10\" reportInterval=\"PT3600S\" reportClientId=\"true\">\n<r12:serviceURI>http://127.0.0.1:42517/reports/consumption/2</r12:serviceURI>\n<r12:location>MBMS SAI</r12:location>\n</r12:consumptionReport>\n<sv:schemaVersion>2</sv:schemaVersion>\n<sv:delimiter>0</sv:delimiter>\n</associatedProcedureDescription>\n", "version": 1, "location": "file:///service-2/consumption.xml", "contentType": "application/mbms-associated-procedure-description+xml", "validFromSeconds": 1798152188}]', '[{"id": 2, "sdp": "v=0\r\no=- 2 3 IN IP4 127.0.0.1\r\ns=Nachrichten & <Wetter>\r\nt=4007141048 0\r\na=mbms-mode:broadcast 17675384320272 0\r\na=FEC-declaration:0 encoding-id=1\r\na=FEC-redundancy-level:0 redundancy-level=20\r\na=source-filter: incl IN IP4 * 127.0.0.1\r\na=flute-tsi:4960\r\na=flute-ch:1\r\nm=application 9659 FLUTE/UDP 0\r\nc=IN IP4 239.199.19.95/1\r\nb=AS:125\r\na=FEC:0\r\n", "profile": "3gpp", "procedures": {"fileRepair": {"serviceUris": ["http://127.0.0.1:42517/repair/2"], "offsetSeconds": 1, "randomPeriodSeconds": 10}, "receptionReport": {"reportType": "RAck", "serviceUris": ["http://127.0.0.1:42517/reports/reception/2"], "offsetSeconds": 1, "samplePercent": 100, "randomPeriodSeconds": 10, "forceTimeIndependence": false}}, "stopSeconds": null, "serviceAreas": [1], "startSeconds": 1798152248}, {"id": 3, "sdp": "v=0\r\no=- 3 3 IN IP4 127.0.0.1\r\ns=Nachrichten & <Wetter>\r\nt=4007141049 0\r\na=mbms-mode:broadcast 17675401097488 0\r\na=FEC-declaration:0 encoding-id=6\r\na=FEC-redundancy-level:0 redundancy-level=20\r\na=source-filter: incl IN IP4 * 127.0.0.1\r\na=flute-tsi:4961\r\na=flute-ch:1\r\nm=application 9660 FLUTE/UDP 0\r\nc=IN IP4 239.199.19.96/1\r\nb=AS:125\r\na=FEC:0\r\n", "profile": "3gpp", "procedures": {"fileRepair": {"serviceUris": ["http://127.0.0.1:42517/repair/3"], "offsetSeconds": 1, "randomPeriodSeconds": 10}}, "stopSeconds": null, "serviceAreas": [1], "startSeconds": 1798152249}]', false);
INSERT INTO public.announcements VALUES (3, 7, 1798156800000, true, false, 0, 1798200000, '[{"text": "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<bundleDescription xmlns=\"urn:3GPP:metadata:2022:MBS:userServiceDescription\" xmlns:sd=\"urn:3gpp:metadata:2022:MBS:scheduleDescription\">\n<userServiceDescription serviceId=\"urn:uuid:1f99690f-0eac-4a94-ad5d-11c6ec445605\" serviceClass=\"urn:bmsc:class:general\">\n<distributionSessionDescription conformanceProfile=\"urn:3GPP:26517:17:baseline\" sessionDescriptionURI=\"http://127.0.0.1:42517/announcement/mbs/3/session-4.sdp\" objectRepairParametersURI=\"http://127.0.0.1:42517/announcement/mbs/3/session-4-repair.xml\"/>\n<availabilityInfo>\n<infoBinding>\n<radioFrequency>368500</radioFrequency>\n</infoBinding>\n</availabilityInfo>\n<sd:scheduleDescription scheduleDescriptionURI=\"http://127.0.0.1:42517/announcement/mbs/3/schedule.xml\"/>\n</userServiceDescription>\n</bundleDescription>\n", "version": 1, "location": "http://127.0.0.1:42517/announcement/mbs/3/usd.xml", "contentType": "application/mbs-user-service-description+xml", "validFromSeconds": 1798152190}, {"text": "[{\"serviceId\":\"urn:uuid:1f99690f-0eac-4a94-ad5d-11c6ec445605\",\"distributionSessionDescription\":{\"distributionMethod\":\"OBJECT\",\"conformanceProfile\":\"urn:3GPP:26517:17:baseline\",\"sessionDescriptionLocator\":\"http://127.0.0.1:42517/announcement/mbs/3/session-4.sdp\",\"objectRepairParameters\":{\"postObjectRepair\":{\"serviceLocators\":[\"http://127.0.0.1:42517/repair/4\"],\"offsetTime\":1,\"randomTimePeriod\":10}}},\"scheduleDescription\":[{\"serviceId\":\"urn:uuid:1f99690f-0eac-4a94-ad5d-11c6ec445605\",\"serviceClass\":\"urn:bmsc:class:general\",\"sessionSchedule\":[{\"start\":\"2026-12-24T22:44:09Z\",\"stop\":\"2099-12-31T23:59:59Z\",\"index\":40000}]}],\"availabilityInfo\":[{\"radioFrequency\":[368500]}]}]\n", "version": 2, "location": "http://127.0.0.1:42517/announcement/mbs/3/usd.json", "contentType": "application/mbs-user-service-descriptions+json", "validFromSeconds": 1798152192}, {"text": "v=0\r\no=- 4 3 IN IP4 127.0.0.1\r\ns=urn:uuid:1f99690f-0eac-4a94-ad5d-11c6ec445605\r\nt=4007141049 0\r\na=mbs-servicetype:broadcast 17675417874704\r\na=FEC-declaration:0 encoding-id=1\r\na=FEC-redundancy-level:0 redundancy-level=20\r\na=source-filter: incl IN IP4 * 127.0.0.1\r\na=flute-tsi:4962\r\na=flute-ch:1\r\nm=application 9661 FLUTE/UDP 0\r\nc=IN IP4 239.199.19.97/1\r\nb=AS:125\r\na=FEC:0\r\n", "version": 2, "location": "http://127.0.0.1:42517/announcement/mbs/3/session-4.sdp", "contentType": "application/sdp", "validFromSeconds": 1798152192}, {"text": "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<associatedProcedureDescription xmlns=\"urn:3gpp:metadata:2022:MBS:associatedProcedure\">\n<postFileRepair offsetTime=\"1\" randomTimePeriod=\"10\">\n<serviceURI>http://127.0.0.1:42517/repair/4</serviceURI>\n</postFileRepair>\n</associatedProcedureDescription>\n", "version": 1, "location": "http://127.0.0.1:42517/announcement/mbs/3/session-4-repair.xml", "contentType": "application/mbs-object-repair-parameters+xml", "validFromSeconds": 1798152190}, {"text": "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<scheduleDescription xmlns=\"urn:3gpp:metadata:2022:MBS:scheduleDescription\">\n<serviceSchedule serviceId=\"urn:uuid:1f99690f-0eac-4a94-ad5d-11c6ec445605\" serviceClass=\"urn:bmsc:class:general\">\n<sessionSchedule sessionDescriptionURI=\"http://127.0.0.1:42517/announcement/mbs/3/session-4.sdp\">\n<start>2026-12-24T22:44:09Z</start>\n<stop>2099-12-31T23:59:59Z</stop>\n<index>40000</index>\n</sessionSchedule>\n</serviceSchedule>\n</scheduleDescription>\n", "version": 2, "location": "http://127.0.0.1:42517/announcement/mbs/3/schedule.xml", "contentType": "application/mbms-schedule+xml", "validFromSeconds": 1798152192}]', '[{"id": 4, "mbs": {"method": "OBJECT", "schedule": {"sessions": [{"index": 0, "stopSeconds": null, "startSeconds": 1798152249}], "overrides": []}, "availability": {"frequencies": [368500], "trackingAreas": []}}, "sdp": "v=0\r\no=- 4 3 IN IP4 127.0.0.1\r\ns=urn:uuid:1f99690f-0eac-4a94-ad5d-11c6ec445605\r\nt=4007141049 0\r\na=mbs-servicetype:broadcast 17675417874704\r\na=FEC-declaration:0 encoding-id=1\r\na=FEC-redundancy-level:0 redundancy-level=20\r\na=source-filter: incl IN IP4 * 127.0.0.1\r\na=flute-tsi:4962\r\na=flute-ch:1\r\nm=application 9661 FLUTE/UDP 0\r\nc=IN IP4 239.199.19.97/1\r\nb=AS:125\r\na=FEC:0\r\n", "profile": "3gpp", "procedures": {"fileRepair": {"serviceUris": ["http://127.0.0.1:42517/repair/4"], "offsetSeconds": 1, "randomPeriodSeconds": 10}}, "stopSeconds": null, "serviceAreas": [1], "startSeconds": 1798152249}]', true);
INSERT INTO public.announcements VALUES (4, 12, 1798156800000, true, false, 1, 1798200000, '[{"text": "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<bundleDescription xmlns=\"urn:3GPP:metadata:2005:MBMS:userServiceDescription\" xmlns:sv=\"urn:3gpp:metadata:2009:MBMS:schemaVersion\" xmlns:r7=\"urn:3GPP:metadata:2007:MBMS:userServiceDescription\" xmlns:r9=\"urn:3GPP:metadata:2009:MBMS:userServiceDescription\" xmlns:r12=\"urn:3GPP:metadata:2013:MBMS:userServiceDescription\">\n<userServiceDescription serviceId=\"urn:uuid:991e12f5-62fe-4287-a000-f8920908836a\" r7:serviceClass=\"urn:example:stored\">\n<requiredCapabilities>\n<feature>23</feature>\n</requiredCapabilities>\n<deliveryMethod sessionDescriptionURI=\"file:///service-4/session-5.sdp\" associatedProcedureDescriptionURI=\"file:///service-4/session-5-procedures.xml\">\n<sv:delimiter>0</sv:delimiter>\n<r12:serviceArea>1</r12:serviceArea>\n<sv:delimiter>0</sv:delimiter>\n<sv:delimiter>0</sv:delimiter>\n</deliveryMethod>\n<deliveryMethod sessionDescriptionURI=\"file:///service-4/session-6.sdp\" associatedProcedureDescriptionURI=\"file:///service-4/session-6-procedures.xml\">\n<sv:delimiter>0</sv:delimiter>\n<r12:broadcastAppService>\n<r12:basePattern>http://live.example/</r12:basePattern>\n<r12:serviceArea>1</r12:serviceArea>\n</r12:broadcastAppService>\n<r12:serviceArea>1</r12:serviceArea>\n<sv:delimiter>0</sv:delimiter>\n<sv:delimiter>0</sv:delimiter>\n</deliveryMethod>\n<deliveryMethod sessionDescriptionURI=\"file:///service-4/session-7.sdp\" associatedProcedureDescriptionURI=\"file:///service-4/session-7-procedures.xml\">\n<sv:delimiter>0</sv:delimiter>\n<r12:broadcastAppService>\n<r12:basePattern>https://live.example/</r12:basePattern>\n<r12:serviceArea>1</r12:serviceArea>\n</r12:broadcastAppService>\n<r12:serviceArea>1</r12:serviceArea>\n<sv:delimiter>0</sv:delimiter>\n<sv:delimiter>0</sv:delimiter>\n</deliveryMethod>\n<deliveryMethod sessionDescriptionURI=\"file:///service-4/session-9.sdp\">\n<sv:delimiter>0</sv:delimiter>\n<r12:serviceArea>1</r12:serviceArea>\n<sv:delimiter>0</sv:delimiter>\n<sv:delimiter>0</sv:delimiter>\n</deliveryMethod>\n<r9:mediaPresentationDescription>\n<r9:mpdURI>http://live.example/a.mpd</r9:mpdURI>\n</r9:mediaPresentationDescription>\n<r9:schedule>\n<r9:scheduleDescriptionURI>file:///service-4/schedule.xml</r9:scheduleDescriptionURI>\n</r9:schedule>\n<sv:delimiter>0</sv:delimiter>\n<r12:appService appServiceDescriptionURI=\"http://live.example/a.mpd\" mimeType=\"application/dash+xml\"/>\n<sv:delimiter>0</sv:delimiter>\n<sv:delimiter>0</sv:delimiter>\n<r12:appService appServiceDescriptionURI=\"https://live.example/a.m3u8\" mimeType=\"application/vnd.apple.mpegurl\"/>\n<sv:delimiter>0</sv:delimiter>\n</userServiceDescription>\n<sv:schemaVersion>6</sv:schemaVersion>\n</bundleDescription>\n", "version": 5, "location": "file:///service-4/usd.xml", "contentType": "application/mbms-user-service-description+xml", "validFromSeconds": 1798152210}, {"text": "v=0\r\no=- 5 2 IN IP4 127.0.0.1\r\ns=urn:uuid:991e12f5-62fe-4287-a000-f8920908836a\r\nt=6208988800 6208992400\r\na=mbms-mode:broadcast 17675434651920 0\r\na=FEC-declaration:0 encoding-id=1\r\na=FEC-redundancy-level:0 redundancy-level=20\r\na=source-filter: incl IN IP4 * 127.0.0.1\r\na=flute-tsi:4963\r\na=flute-ch:1\r\nm=application 9662 FLUTE/UDP 0\r\nc=IN IP4 239.199.19.98/1\r\nb=AS:12416\r\na=FEC:0\r\n", "version": 1, "location": "file:///service-4/session-5.sdp", "contentType": "application/sdp", "validFromSeconds": 1798152198}, {"text": "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<associatedProcedureDescription xmlns=\"urn:3gpp:metadata:2005:MBMS:associatedProcedure\" xmlns:sv=\"urn:3gpp:metadata:2009:MBMS:schemaVersion\">\n<postFileRepair offsetTime=\"1\" randomTimePeriod=\"10\">\n<serviceURI>http://127.0.0.1:42517/repair/5</serviceURI>\n</postFileRepair>\n<sv:schemaVersion>2</sv:schemaVersion>\n<sv:delimiter>0</sv:delimiter>\n</associatedProcedureDescription>\n", "version": 1, "location": "file:///service-4/session-5-procedures.xml", "contentType": "application/mbms-associated-procedure-description+xml", "validFromSeconds": 1798152198}, {"text": "v=0\r\no=- 6 2 IN IP4 127.0.0.1\r\ns=urn:uuid:991e12f5-62fe-4287-a000-f8920908836a\r\nt=6208988800 6208992400\r\na=mbms-mode:broadcast 17675451429136 0\r\na=FEC-declaration:0 encoding-id=1\r\na=FEC-redundancy-level:0 redundancy-level=20\r\na=source-filter: incl IN IP4 * 127.0.0.1\r\na=flute-tsi:4964\r\na=flute-ch:1\r\nm=application 9663 FLUTE/UDP 0\r\nc=IN IP4 239.199.19.99/1\r\nb=AS:12416\r\na=FEC:0\r\n", "version": 1, "location": "file:///service-4/session-6.sdp", "contentType": "application/sdp", "validFromSeconds": 1798152201}, {"text": "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<associatedProcedureDescription xmlns=\"urn:3gpp:metadata:2005:MBMS:associatedProcedure\" xmlns:sv=\"urn:3gpp:metadata:2009:MBMS:schemaVersion\">\n<postFileRepair offsetTime=\"0\" randomTimePeriod=\"1\">\n<serviceURI>http://127.0.0.1:42517/repair/6</serviceURI>\n</postFileRepair>\n<sv:schemaVersion>2</sv:schemaVersion>\n<sv:delimiter>0</sv:delimiter>\n</associatedProcedureDescription>\n", "version": 1, "location": "file:///service-4/session-6-procedures.xml", "contentType": "application/mbms-associated-procedure-description+xml", "validFromSeconds": 1798152201}, {"text": "v=0\r\no=- 7 2 IN IP4 127.0.0.1\r\ns=urn:uuid:991e12f5-62fe-4287-a000-f8920908836a\r\nt=6208988800 6208992400\r\na=mbms-mode:broadcast 17675468206352 0\r\na=FEC-declaration:0 encoding-id=1\r\na=FEC-redundancy-level:0 redundancy-level=20\r\na=source-filter: incl IN IP4 * 127.0.0.1\r\na=flute-tsi:4965\r\na=flute-ch:1\r\nm=application 9664 FLUTE/UDP 0\r\nc=IN IP4 239.199.19.100/1\r\nb=AS:12416\r\na=FEC:0\r\n", "version": 1, "location": "file:///service-4/session-7.sdp", "contentType": "application/sdp", "validFromSeconds": 1798152204}, {"text": "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<associatedProcedureDescription xmlns=\"urn:3gpp:metadata:2005:MBMS:associatedProcedure\" xmlns:sv=\"urn:3gpp:metadata:2009:MBMS:schemaVersion\">\n<postFileRepair offsetTime=\"0\" randomTimePeriod=\"1\">\n<serviceURI>http://127.0.0.1:42517/repair/7</serviceURI>\n</postFileRepair>\n<sv:schemaVersion>2</sv:schemaVersion>\n<sv:delimiter>0</sv:delimiter>\n</associatedProcedureDescription>\n", "version": 1, "location": "file:///service-4/session-7-procedures.xml", "contentType": "application/mbms-associated-procedure-description+xml", "validFromSeconds": 1798152204}, {"text": "v=0\r\no=- 9 2 IN IP4 127.0.0.1\r\ns=Data\r\nc=IN IP4 239.199.19.102/1\r\nb=AS:10292\r\nt=6208988800 6208992400\r\na=mbms-mode:broadcast 17675501760784 0\r\na=source-filter: incl IN IP4 * 127.0.0.1\r\nm=application 9666 udp *\r\n", "version": 1, "location": "file:///service-4/session-9.sdp", "contentType": "application/sdp", "validFromSeconds": 1798152204}, {"text": "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<scheduleDescription xmlns=\"urn:3gpp:metadata:2011:MBMS:scheduleDescription\" xmlns:r12=\"urn:3gpp:metadata:2013:MBMS:scheduleDescription\" xmlns:sv=\"urn:3gpp:metadata:2009:MBMS:schemaVersion\">\n<sv:schemaVersion>3</sv:schemaVersion>\n<serviceSchedule serviceId=\"urn:uuid:991e12f5-62fe-4287-a000-f8920908836a\">\n<sessionSchedule r12:sessionDescriptionURI=\"file:///service-4/session-5.sdp\">\n<start>2096-10-02T07:06:40Z</start>\n<stop>2096-10-02T08:06:40Z</stop>\n<index>5</index>\n<sv:delimiter>0</sv:delimiter>\n<sv:delimiter>0</sv:delimiter>\n</sessionSchedule>\n<sessionSchedule r12:sessionDescriptionURI=\"file:///service-4/session-6.sdp\">\n<start>2096-10-02T07:06:40Z</start>\n<stop>2096-10-02T08:06:40Z</stop>\n<index>6</index>\n<sv:delimiter>0</sv:delimiter>\n<sv:delimiter>0</sv:delimiter>\n</sessionSchedule>\n<sessionSchedule r12:sessionDescriptionURI=\"file:///service-4/session-7.sdp\">\n<start>2096-10-02T07:06:40Z</start>\n<stop>2096-10-02T08:06:40Z</stop>\n<index>7</index>\n<sv:delimiter>0</sv:delimiter>\n<sv:delimiter>0</sv:delimiter>\n</sessionSchedule>\n<sessionSchedule r12:sessionDescriptionURI=\"file:///service-4/session-9.sdp\">\n<start>2096-10-02T07:06:40Z</start>\n<stop>2096-10-02T08:06:40Z</stop>\n<index>9</index>\n<sv:delimiter>0</sv:delimiter>\n<sv:delimiter>0</sv:delimiter>\n</sessionSchedule>\n</serviceSchedule>\n</scheduleDescription>\n", "version": 5, "location": "file:///service-4/schedule.xml", "contentType": "application/mbms-schedule+xml", "validFromSeconds": 1798152210}]', '[{"id": 5, "sdp": "v=0\r\no=- 5 2 IN IP4 127.0.0.1\r\ns=urn:uuid:991e12f5-62fe-4287-a000-f8920908836a\r\nt=6208988800 6208992400\r\na=mbms-mode:broadcast 17675434651920 0\r\na=FEC-declaration:0 encoding-id=1\r\na=FEC-redundancy-level:0 redundancy-level=20\r\na=source-filter: incl IN IP4 * 127.0.0.1\r\na=flute-tsi:4963\r\na=flute-ch:1\r\nm=application 9662 FLUTE/UDP 0\r\nc=IN IP4 239.199.19.98/1\r\nb=AS:12416\r\na=FEC:0\r\n", "profile": "3gpp", "procedures": {"fileRepair": {"serviceUris": ["http://127.0.0.1:42517/repair/5"], "offsetSeconds": 1, "randomPeriodSeconds": 10}}, "stopSeconds": 4000003600, "serviceAreas": [1], "startSeconds": 4000000000}, {"id": 6, "sdp": "v=0\r\no=- 6 2 IN IP4 127.0.0.1\r\ns=urn:uuid:991e12f5-62fe-4287-a000-f8920908836a\r\nt=6208988800 6208992400\r\na=mbms-mode:broadcast 17675451429136 0\r\na=FEC-declaration:0 encoding-id=1\r\na=FEC-redundancy-level:0 redundancy-level=20\r\na=source-filter: incl IN IP4 * 127.0.0.1\r\na=flute-tsi:4964\r\na=flute-ch:1\r\nm=application 9663 FLUTE/UDP 0\r\nc=IN IP4 239.199.19.99/1\r\nb=AS:12416\r\na=FEC:0\r\n", "profile": "3gpp", "procedures": {"fileRepair": {"serviceUris": ["http://127.0.0.1:42517/repair/6"], "offsetSeconds": 0, "randomPeriodSeconds": 1}}, "application": {"entryPoints": [{"uri": "http://live.example/a.mpd", "mimeType": "application/dash+xml"}], "unicastPatterns": [], "identicalContent": [], "broadcastPatterns": ["http://live.example/"], "alternativeContent": []}, "stopSeconds": 4000003600, "serviceAreas": [1], "startSeconds": 4000000000}, {"id": 7, "sdp": "v=0\r\no=- 7 2 IN IP4 127.0.0.1\r\ns=urn:uuid:991e12f5-62fe-4287-a000-f8920908836a\r\nt=6208988800 6208992400\r\na=mbms-mode:broadcast 17675468206352 0\r\na=FEC-declaration:0 encoding-id=1\r\na=FEC-redundancy-level:0 redundancy-level=20\r\na=source-filter: incl IN IP4 * 127.0.0.1\r\na=flute-tsi:4965\r\na=flute-ch:1\r\nm=application 9664 FLUTE/UDP 0\r\nc=IN IP4 239.199.19.100/1\r\nb=AS:12416\r\na=FEC:0\r\n", "profile": "3gpp", "procedures": {"fileRepair": {"serviceUris": ["http://127.0.0.1:42517/repair/7"], "offsetSeconds": 0, "randomPeriodSeconds": 1}}, "application": {"entryPoints": [{"uri": "https://live.example/a.m3u8", "mimeType": "application/vnd.apple.mpegurl"}], "unicastPatterns": [], "identicalContent": [], "broadcastPatterns": ["https://live.example/"], "alternativeContent": []}, "stopSeconds": 4000003600, "serviceAreas": [1], "startSeconds": 4000000000}, {"id": 9, "sdp": "v=0\r\no=- 9 2 IN IP4 127.0.0.1\r\ns=Data\r\nc=IN IP4 239.199.19.102/1\r\nb=AS:10292\r\nt=6208988800 6208992400\r\na=mbms-mode:broadcast 17675501760784 0\r\na=source-filter: incl IN IP4 * 127.0.0.1\r\nm=application 9666 udp *\r\n", "profile": "3gpp", "procedures": {}, "stopSeconds": 4000003600, "transparent": true, "serviceAreas": [1], "startSeconds": 4000000000}]', false);
INSERT INTO public.announcements VALUES (5, 13, 1798156800000, false, false, 0, 1798200000, '[{"text": "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<bundleDescription xmlns=\"urn:3GPP:metadata:2022:MBS:userServiceDescription\" xmlns:sd=\"urn:3gpp:metadata:2022:MBS:scheduleDescription\">\n<userServiceDescription serviceId=\"urn:uuid:a9d0a9f4-4385-4aea-99b5-839aaae56545\" serviceClass=\"urn:bmsc:class:general\">\n<distributionSessionDescription conformanceProfile=\"urn:3GPP:26517:17:baseline\" sessionDescriptionURI=\"http://127.0.0.1:42517/announcement/mbs/5/session-12.sdp\" objectRepairParametersURI=\"http://127.0.0.1:42517/announcement/mbs/5/session-12-repair.xml\"/>\n<availabilityInfo>\n<infoBinding>\n<radioFrequency>368500</radioFrequency>\n</infoBinding>\n</availabilityInfo>\n<sd:scheduleDescription scheduleDescriptionURI=\"http://127.0.0.1:42517/announcement/mbs/5/schedule.xml\"/>\n</userServiceDescription>\n</bundleDescription>\n", "version": 1, "location": "http://127.0.0.1:42517/announcement/mbs/5/usd.xml", "contentType": "application/mbs-user-service-description+xml", "validFromSeconds": 1798152212}, {"text": "[{\"serviceId\":\"urn:uuid:a9d0a9f4-4385-4aea-99b5-839aaae56545\",\"distributionSessionDescription\":{\"distributionMethod\":\"OBJECT\",\"conformanceProfile\":\"urn:3GPP:26517:17:baseline\",\"sessionDescriptionLocator\":\"http://127.0.0.1:42517/announcement/mbs/5/session-12.sdp\",\"objectRepairParameters\":{\"postObjectRepair\":{\"serviceLocators\":[\"http://127.0.0.1:42517/repair/12\"],\"offsetTime\":1,\"randomTimePeriod\":10}}},\"scheduleDescription\":[{\"serviceId\":\"urn:uuid:a9d0a9f4-4385-4aea-99b5-839aaae56545\",\"serviceClass\":\"urn:bmsc:class:general\",\"sessionSchedule\":[{\"start\":\"2026-12-24T22:44:30Z\",\"stop\":\"2099-12-31T23:59:59Z\",\"index\":120000}]}],\"availabilityInfo\":[{\"radioFrequency\":[368500]}]}]\n", "version": 1, "location": "http://127.0.0.1:42517/announcement/mbs/5/usd.json", "contentType": "application/mbs-user-service-descriptions+json", "validFromSeconds": 1798152212}, {"text": "v=0\r\no=- 12 2 IN IP4 127.0.0.1\r\ns=urn:uuid:a9d0a9f4-4385-4aea-99b5-839aaae56545\r\nt=4007141070 0\r\na=mbs-servicetype:broadcast 17675552092432\r\na=FEC-declaration:0 encoding-id=0\r\na=source-filter: incl IN IP4 * 127.0.0.1\r\na=flute-tsi:4970\r\na=flute-ch:1\r\nm=application 9669 FLUTE/UDP 0\r\nc=IN IP4 239.199.19.105/1\r\nb=AS:1000\r\na=FEC:0\r\n", "version": 1, "location": "http://127.0.0.1:42517/announcement/mbs/5/session-12.sdp", "contentType": "application/sdp", "validFromSeconds": 1798152212}, {"text": "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<associatedProcedureDescription xmlns=\"urn:3gpp:metadata:2022:MBS:associatedProcedure\">\n<postFileRepair offsetTime=\"1\" randomTimePeriod=\"10\">\n<serviceURI>http://127.0.0.1:42517/repair/12</serviceURI>\n</postFileRepair>\n</associatedProcedureDescription>\n", "version": 1, "location": "http://127.0.0.1:42517/announcement/mbs/5/session-12-repair.xml", "contentType": "application/mbs-object-repair-parameters+xml", "validFromSeconds": 1798152212}, {"text": "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<scheduleDescription xmlns=\"urn:3gpp:metadata:2022:MBS:scheduleDescription\">\n<serviceSchedule serviceId=\"urn:uuid:a9d0a9f4-4385-4aea-99b5-839aaae56545\" serviceClass=\"urn:bmsc:class:general\">\n<sessionSchedule sessionDescriptionURI=\"http://127.0.0.1:42517/announcement/mbs/5/session-12.sdp\">\n<start>2026-12-24T22:44:30Z</start>\n<stop>2099-12-31T23:59:59Z</stop>\n<index>120000</index>\n</sessionSchedule>\n</serviceSchedule>\n</scheduleDescription>\n", "version": 1, "location": "http://127.0.0.1:42517/announcement/mbs/5/schedule.xml", "contentType": "application/mbms-schedule+xml", "validFromSeconds": 1798152212}]', '[{"id": 12, "mbs": {"method": "OBJECT", "schedule": {"sessions": [{"index": 0, "stopSeconds": null, "startSeconds": 1798152270}], "overrides": []}, "availability": {"frequencies": [368500], "trackingAreas": []}}, "sdp": "v=0\r\no=- 12 2 IN IP4 127.0.0.1\r\ns=urn:uuid:a9d0a9f4-4385-4aea-99b5-839aaae56545\r\nt=4007141070 0\r\na=mbs-servicetype:broadcast 17675552092432\r\na=FEC-declaration:0 encoding-id=0\r\na=source-filter: incl IN IP4 * 127.0.0.1\r\na=flute-tsi:4970\r\na=flute-ch:1\r\nm=application 9669 FLUTE/UDP 0\r\nc=IN IP4 239.199.19.105/1\r\nb=AS:1000\r\na=FEC:0\r\n", "profile": "3gpp", "procedures": {"fileRepair": {"serviceUris": ["http://127.0.0.1:42517/repair/12"], "offsetSeconds": 1, "randomPeriodSeconds": 10}}, "stopSeconds": null, "serviceAreas": [1], "startSeconds": 1798152270, "bearerInactive": true}]', true);
INSERT INTO public.areas VALUES ('default', '{"sais": [1], "cells": [], "reserved-kbps": 0}');
INSERT INTO public.areas VALUES ('Zürich', '{"sais": [50, 51], "cells": ["00F110A1"], "capacity-kbps": 20000, "reserved-kbps": 4000}');
INSERT INTO public.authorizations VALUES (2, '{"cuts": [], "stop": 4000003600, "start": 4000000000, "bitrate": 3000, "granted": {"sais": [50, 51], "stop": 4000003600, "start": 4000000000, "bitrate": 3000, "services": 2}, "services": 2, "geographical-area": ["Zürich"]}');
INSERT INTO public.bearers VALUES (1, 2, '239.199.19.94', 9658, '10135E00F110', NULL, '{"geographical-area": ["Zürich"], "max-ingest-bitrate": 500}', '{50,51}', 500, 621, 621, NULL, NULL, NULL);
INSERT INTO public.bearers VALUES (10, 1, '239.199.19.103', 9667, '10136700F110', NULL, '{"geographical-area": [], "max-ingest-bitrate": 0}', '{1}', 10000, 12416, 12416, NULL, NULL, NULL);
INSERT INTO public.bearers VALUES (2, 1, '239.199.19.95', 9659, '10135F00F110', NULL, '{"geographical-area": [], "max-ingest-bitrate": 100}', '{1}', 100, 125, 125, NULL, NULL, NULL);
INSERT INTO public.bearers VALUES (3, 1, '239.199.19.96', 9660, '10136000F110', NULL, '{"geographical-area": [], "max-ingest-bitrate": 100}', '{1}', 100, 125, 125, NULL, NULL, NULL);
INSERT INTO public.bearers VALUES (4, 1, '239.199.19.97', 9661, '10136100F110', NULL, '{"geographical-area": [], "max-ingest-bitrate": 100}', '{1}', 100, 125, 125, NULL, NULL, NULL);
INSERT INTO public.bearers VALUES (11, 1, '239.199.19.104', 9668, '10136800F110', NULL, '{"geographical-area": [], "max-ingest-bitrate": 0}', '{1}', 10000, 12416, 12416, NULL, NULL, NULL);
INSERT INTO public.bearers VALUES (12, 1, '239.199.19.105', 9669, '10136900F110', NULL, '{"geographical-area": [], "max-ingest-bitrate": 0}', '{1}', 966, 1000, 1000, NULL, NULL, NULL);
INSERT INTO public.bearers VALUES (5, 1, '239.199.19.98', 9662, '10136200F110', NULL, '{"geographical-area": [], "max-ingest-bitrate": 0}', '{1}', 10000, 12416, 12416, NULL, NULL, NULL);
INSERT INTO public.bearers VALUES (6, 1, '239.199.19.99', 9663, '10136300F110', NULL, '{"geographical-area": [], "max-ingest-bitrate": 0}', '{1}', 10000, 12416, 12416, NULL, NULL, NULL);
INSERT INTO public.bearers VALUES (7, 1, '239.199.19.100', 9664, '10136400F110', NULL, '{"geographical-area": [], "max-ingest-bitrate": 0}', '{1}', 10000, 12416, 12416, NULL, NULL, NULL);
INSERT INTO public.bearers VALUES (8, 1, '239.199.19.101', 9664, '10136500F110', NULL, '{"geographical-area": [], "max-ingest-bitrate": 0}', '{1}', 10000, 10303, 10303, NULL, NULL, NULL);
INSERT INTO public.bearers VALUES (9, 1, '239.199.19.102', 9666, '10136600F110', NULL, '{"geographical-area": [], "max-ingest-bitrate": 0}', '{1}', 10000, 10292, 10292, NULL, NULL, NULL);
INSERT INTO public.certificates VALUES ('8ca5e4b85f51fe1bf6e3e75b243169dc573c69a70db09f022c81b2979b0198b9', 2, 'ingest-only', 'CN=provider-1', 1798065846000, 1869000246000);
INSERT INTO public.console_links VALUES ('a35bc95b68a4d171600e9aed94f0d3725f723970cb0086e3b93fe4254b6875de', '898c1da3c7a7ccfb5cc02c5ec646fba34709a3a12d7ff9b46115162120c8f30e', 1798153144160);
INSERT INTO public.consumers VALUES (2, 'hKUWhBuneltGSN4s0N/LMOpG27Q=', NULL, 1798152257, 1798159467479);
INSERT INTO public.dist_sessions VALUES (12, '{"established": false, "distSessionId": "stored"}');
INSERT INTO public.files VALUES (4, 2, 'folder', 'été', 'https://127.0.0.1:44505/push/2/%C3%A9t%C3%A9', 'https://127.0.0.1:44505/push/2/%C3%A9t%C3%A9', NULL, 3, NULL, 'sent', NULL, NULL, NULL, 0, NULL, '{}', 0, 1798152255461, NULL, NULL, NULL, 1, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.files VALUES (1, 1, 'listed', 'https://cdn.example/a.bin', 'https://cdn.example/a.bin', 'https://cdn.example/a.bin', '{"file-url": "https://cdn.example/a.bin"}', 0, NULL, 'fetch failed', 'The fetch failed: getaddrinfo EAI_AGAIN cdn.example.', 1798152281760, NULL, 5, NULL, '{}', 0, NULL, NULL, NULL, NULL, 3, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.files VALUES (10, 6, 'presentation', '', '', '', NULL, 9, NULL, 'pending', NULL, 1798152280011, NULL, 0, NULL, '{}', 0, NULL, NULL, NULL, NULL, 1, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.files VALUES (7, 5, 'pushed', 'waits.txt', 'https://127.0.0.1:44505/push/5/waits.txt', 'http://files.example/waits.txt', NULL, 6, NULL, 'prepared', NULL, NULL, NULL, 0, 1798152261079, '{}', 1, 1798152259079, 'text/plain', '{"md5": "Wgjbs3FonVaIt1ToXDexoA==", "hash": "ab185c3efce974b5bff972e5bf52e0eb9534d533ab7ee2389e4a7040d8c3d61b", "size": 1080}', NULL, 1, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.files VALUES (8, 5, 'folder', 'a folder', 'https://127.0.0.1:44505/push/5/a%20folder', 'https://127.0.0.1:44505/push/5/a%20folder', NULL, 7, NULL, 'sent', NULL, NULL, NULL, 0, NULL, '{}', 0, 1798152259757, NULL, NULL, NULL, 1, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.files VALUES (3, 2, 'pushed', 'first.txt', 'https://127.0.0.1:44505/push/2/first.txt', 'http://files.example/first.txt', NULL, 2, NULL, 'sent', NULL, NULL, NULL, 0, 1798152256633, '{}', 2, 1798152254633, 'text/plain', '{"md5": "bIbuhqlctDQhA1idczo6JQ==", "hash": "7df8115e44431cb29bf3d5bbafd0aa66ecd81d8ebe1566f429d6e5d596c1ba60", "size": 1080}', '{"md5": "cRbF2GwspMpzgZhQOCElJg==", "hash": "9eb1f1b7d8583021b7a94a35488b43617011abc0f63030d0b1bc0f20ffd606fb", "size": 58}', 1, 35, 1798152276234, 2, '679d81e868457fb48d3cee3c5e36e0475ddcb7f2', NULL, NULL, NULL, NULL);
INSERT INTO public.files VALUES (9, 5, 'pushed', 'a folder/waits too.txt', 'https://127.0.0.1:44505/push/5/a%20folder/waits%20too.txt', 'http://files.example/a%20folder/waits%20too.txt', NULL, 8, NULL, 'prepared', NULL, NULL, NULL, 0, 1798152261757, '{}', 1, 1798152259757, 'text/plain', '{"md5": "/p2nfB+R1zhcGOa29fU7bQ==", "hash": "e29e57d14e9f9fab8a25a7e413ffcace9051f018e19215cacea86e970fee854f", "size": 1600}', NULL, 1, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.files VALUES (11, 6, 'source', 'http://live.example/a.mpd', 'http://live.example/a.mpd', 'http://live.example/a.mpd', NULL, 10, NULL, 'fetch failed', 'http://live.example/a.mpd cannot be fetched: getaddrinfo EAI_AGAIN live.example.', 1798152277713, NULL, 4, NULL, '{}', 0, 1798152261190, NULL, NULL, NULL, 1, 0, NULL, NULL, NULL, '{"role": "source", "aired": false, "fault": 0, "track": "dash"}', NULL, NULL, NULL);
INSERT INTO public.files VALUES (2, 3, 'listed', 'http://127.0.0.1:35427/pulled.txt', 'http://127.0.0.1:35427/pulled.txt', 'http://127.0.0.1:35427/pulled.txt', '{"file-url": "http://127.0.0.1:35427/pulled.txt"}', 0, NULL, 'sent', NULL, NULL, NULL, 0, 1798152251097, '{"If-None-Match": "\"d988d3fb83c427c28ff1ce01b818421689ebdc50\""}', 1, 1798152249863, 'text/plain', '{"md5": "7zAaudbqC3p/XP1lldY4Jw==", "hash": "55b7004b7859f0a240d341e69e7cc7c5dbcbc1f4391da4feeb7aeefe62156c24", "size": 1120}', NULL, 1, 28, 1798152275770, 1, 'd3001ad4e63c548f0def6fd2578db283c5a4b340', NULL, NULL, NULL, NULL);
INSERT INTO public.files VALUES (12, 7, 'presentation', '', '', '', NULL, 11, NULL, 'pending', NULL, 1798152282195, NULL, 0, NULL, '{}', 0, NULL, NULL, NULL, NULL, 1, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.files VALUES (6, 4, 'pushed', '5g.txt', 'https://127.0.0.1:44505/push/4/5g.txt', 'http://files.example/5g.txt', NULL, 5, NULL, 'transmitting', NULL, NULL, NULL, 0, 1798152258251, '{}', 1, 1798152256251, 'text/plain', '{"md5": "KtIOc7lmh4ZR6DBkk1ja9w==", "hash": "432cfc672b992510b4a1a6d435c6b75c4744f9d5dd390c46c164186e9ee4f68d", "size": 960}', NULL, 1, 76, 1798152276034, 1, 'b79661e87931c36379a95cd81429ec71e79fabc6', NULL, NULL, NULL, NULL);
INSERT INTO public.files VALUES (5, 2, 'pushed', 'été/second.txt', 'https://127.0.0.1:44505/push/2/%C3%A9t%C3%A9/second.txt', 'http://files.example/%C3%A9t%C3%A9/second.txt', NULL, 4, NULL, 'transmitting', NULL, NULL, NULL, 0, 1798152257461, '{}', 1, 1798152255461, 'text/plain', '{"md5": "6HN/SnYZI9je0yjXUlBDMg==", "hash": "56d82ab1f550f8e75b8e915935de9729cea1decf28012ae8abf94bccd6cc9ee6", "size": 1120}', '{"md5": "PvS+AstQGEy7jPqCVlQrFQ==", "hash": "6323f1d702dd6f972120ce6bb71e9b92b50c3542dbb7ffb065aa1b62270d244f", "size": 59}', 1, 34, 1798152275853, 3, '916bc1e3af7da06574c63c1292285ef1d7b3e407', NULL, NULL, NULL, NULL);
INSERT INTO public.files VALUES (13, 7, 'source', 'https://live.example/a.m3u8', 'https://live.example/a.m3u8', 'https://live.example/a.m3u8', NULL, 12, NULL, 'fetch failed', 'https://live.example/a.m3u8 cannot be fetched: getaddrinfo EAI_AGAIN live.example.', 1798152279659, NULL, 4, NULL, '{}', 0, 1798152261983, NULL, NULL, NULL, 1, 0, NULL, NULL, NULL, '{"role": "source", "aired": false, "fault": 0, "track": "hls"}', NULL, NULL, NULL);
INSERT INTO public.flows VALUES ('239.199.19.96', 9660, 4961, 1, 4097);
INSERT INTO public.flows VALUES ('224.0.0.120', 11401, 1, 2, 4097);
INSERT INTO public.flows VALUES ('239.199.19.97', 9661, 4962, 1, 4097);
INSERT INTO public.flows VALUES ('239.199.19.95', 9659, 4960, 3, 4097);
INSERT INTO public.flows VALUES ('239.199.19.104', 9668, 4969, 0, 4097);
INSERT INTO public.flows VALUES ('224.0.0.120', 11401, 0, 10, 4097);
INSERT INTO public.installation VALUES ('90c37a2c-384b-4d5a-bf35-e812e9e2668b', '{127.0.0.0/8,::1/128}');
INSERT INTO public.migrations VALUES (1, 1797811200001, 'Provisioning1797811200001');
INSERT INTO public.migrations VALUES (2, 1797866803631, 'LabHosts1797866803631');
INSERT INTO public.migrations VALUES (3, 1797866864239, 'Announcement1797866864239');
INSERT INTO public.migrations VALUES (4, 1797867900000, 'Repair1797867900000');
INSERT INTO public.migrations VALUES (5, 1797867995958, 'PacketSessions1797867995958');
INSERT INTO public.migrations VALUES (6, 1797868400000, 'Reports1797868400000');
INSERT INTO public.migrations VALUES (7, 1797868479985, 'Presentations1797868479985');
INSERT INTO public.migrations VALUES (8, 1797869034791, 'AnnouncedAt1797869034791');
INSERT INTO public.migrations VALUES (9, 1797870219736, 'DistributionSessions1797870219736');
INSERT INTO public.migrations VALUES (10, 1797870400000, 'MbsAnnouncement1797870400000');
INSERT INTO public.migrations VALUES (11, 1797877880177, 'Console1797877880177');
INSERT INTO public.migrations VALUES (12, 1797877916527, 'OnDemand1797877916527');
INSERT INTO public.migrations VALUES (13, 1797878100000, 'Transcoding1797878100000');
INSERT INTO public.migrations VALUES (14, 1797878236601, 'Authorizations1797878236601');
INSERT INTO public.migrations VALUES (15, 1798141500000, 'Senders1798141500000');
INSERT INTO public.migrations VALUES (16, 1798143300000, 'FileIndexes1798143300000');
INSERT INTO public.notifications VALUES (1, 2, 1, 1, 'SessionStateChange', '{"sessionState": "Session Announced"}', 1798152247133, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (2, 2, 1, 1, 'FileFetchError', '{"reason": "The fetch failed: getaddrinfo EAI_AGAIN cdn.example.", "fileUrl": "https://cdn.example/a.bin", "httpErrorCode": 0}', 1798152247994, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (3, 1, 2, 2, 'SessionStateChange', '{"sessionState": "Session Announced"}', 1798152248178, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (4, 2, 1, NULL, 'ServiceAnnouncementChange', '{}', 1798152247690, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (5, 1, 2, 2, 'SessionStateChange', '{"sessionState": "Session Active"}', 1798152248701, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (6, 1, 2, NULL, 'ServiceAnnouncementChange', '{}', 1798152248799, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (7, 1, 2, 3, 'SessionStateChange', '{"sessionState": "Session Announced"}', 1798152249097, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (8, 1, 2, 3, 'SessionStateChange', '{"sessionState": "Session Active"}', 1798152249478, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (9, 1, 2, NULL, 'ServiceAnnouncementChange', '{}', 1798152249554, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (10, 1, 3, 4, 'SessionStateChange', '{"sessionState": "Session Announced"}', 1798152249934, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (11, 1, 2, 3, 'FileReadyForTransmission', '{"fileUrl": "http://127.0.0.1:35427/pulled.txt", "fileSize": 1120, "transmissionSize": 14256}', 1798152250236, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (12, 1, 3, 4, 'SessionStateChange', '{"sessionState": "Session Active"}', 1798152250412, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (13, 1, 2, 3, 'FileDownloadStarted', '{"fileUrl": "http://127.0.0.1:35427/pulled.txt"}', 1798152251016, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (14, 1, 2, 3, 'FileSuccessfullySent', '{"fileUrl": "http://127.0.0.1:35427/pulled.txt"}', 1798152251900, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (15, 1, 2, NULL, 'ServiceAnnouncementChange', '{}', 1798152250600, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (16, 1, 3, NULL, 'ServiceAnnouncementChange', '{}', 1798152250600, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (17, 1, 2, 2, 'FileReadyForTransmission', '{"fileUrl": "https://127.0.0.1:44505/push/2/first.txt", "fileSize": 1440, "transmissionSize": 4301}', 1798152252585, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (18, 1, 2, 2, 'FileDownloadStarted', '{"fileUrl": "https://127.0.0.1:44505/push/2/first.txt"}', 1798152253554, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (19, 1, 2, 2, 'FileSuccessfullySent', '{"fileUrl": "https://127.0.0.1:44505/push/2/first.txt"}', 1798152254206, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (20, 1, 3, NULL, 'ServiceAnnouncementChange', '{}', 1798152252859, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (21, 1, 2, 2, 'FileReadyForTransmission', '{"fileUrl": "https://127.0.0.1:44505/push/2/first.txt", "fileSize": 1080, "transmissionSize": 4249}', 1798152255820, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (22, 1, 3, 4, 'FileReadyForTransmission', '{"fileUrl": "https://127.0.0.1:44505/push/4/5g.txt", "fileSize": 960, "transmissionSize": 7223}', 1798152256975, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (23, 1, 2, 2, 'FileReadyForTransmission', '{"fileUrl": "https://127.0.0.1:44505/push/2/%C3%A9t%C3%A9/second.txt", "fileSize": 1120, "transmissionSize": 4324}', 1798152256559, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (24, 1, 2, 2, 'FileDownloadStarted', '{"fileUrl": "https://127.0.0.1:44505/push/2/first.txt"}', 1798152257080, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (25, 1, 2, 2, 'QoEReportAvailable', '{}', 1798152257589, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (26, 1, 2, 2, 'ReceptionReportsAvailable', '{}', 1798152257589, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (27, 1, 3, 4, 'FileDownloadStarted', '{"fileUrl": "https://127.0.0.1:44505/push/4/5g.txt"}', 1798152257600, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (28, 1, 2, 2, 'FileSuccessfullySent', '{"fileUrl": "https://127.0.0.1:44505/push/2/first.txt"}', 1798152257759, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (29, 1, 2, 2, 'FileDownloadStarted', '{"fileUrl": "https://127.0.0.1:44505/push/2/%C3%A9t%C3%A9/second.txt"}', 1798152257759, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (30, 1, 2, 2, 'FileSuccessfullySent', '{"fileUrl": "https://127.0.0.1:44505/push/2/%C3%A9t%C3%A9/second.txt"}', 1798152257991, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (31, 1, 3, 4, 'FileSuccessfullySent', '{"fileUrl": "https://127.0.0.1:44505/push/4/5g.txt"}', 1798152257992, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (32, 1, 4, 5, 'SessionStateChange', '{"sessionState": "Session Announced"}', 1798152258359, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (33, 1, 2, NULL, 'ConsumptionReportsAvailable', '{}', 1798152258792, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (34, 1, 4, 5, 'FileReadyForTransmission', '{"fileUrl": "https://127.0.0.1:44505/push/5/waits.txt", "fileSize": 1080, "transmissionSize": 7685}', 1798152259507, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (35, 1, 4, 5, 'FileReadyForTransmission', '{"fileUrl": "https://127.0.0.1:44505/push/5/a%20folder/waits%20too.txt", "fileSize": 1600, "transmissionSize": 17543}', 1798152260436, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (36, 1, 4, NULL, 'ServiceAnnouncementChange', '{}', 1798152258829, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (37, 1, 4, 6, 'SessionStateChange', '{"sessionState": "Session Announced"}', 1798152260063, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (38, 1, 4, 7, 'SessionStateChange', '{"sessionState": "Session Announced"}', 1798152261105, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (39, 1, 4, 8, 'SessionStateChange', '{"sessionState": "Session Announced"}', 1798152261828, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (40, 1, 4, 8, 'SessionBadlyConfigured', '{"reason": "The source failed: getaddrinfo EAI_AGAIN live.example", "badOrMissingParameters": ["streaming-session.sdp-url"]}', 1798152263095, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (41, 1, 4, NULL, 'ServiceAnnouncementChange', '{}', 1798152261178, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (42, 1, 4, 9, 'SessionStateChange', '{"sessionState": "Session Announced"}', 1798152262880, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (43, 1, 4, 11, 'SessionStateChange', '{"sessionState": "Session Announced"}', 1798152265629, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (44, 1, 4, NULL, 'ServiceAnnouncementChange', '{}', 1798152264709, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (45, 1, 4, 11, 'SessionStateChange', '{"sessionState": "Session Active"}', 1798152266363, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (46, 1, 4, NULL, 'ServiceAnnouncementChange', '{}', 1798152266963, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (47, 1, 4, 11, 'SessionStateChange', '{"sessionState": "Session Terminated"}', 1798152270164, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (48, 1, 5, 12, 'SessionStateChange', '{"sessionState": "Session Announced"}', 1798152270855, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (49, 1, 4, NULL, 'ServiceAnnouncementChange', '{}', 1798152270462, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (50, 1, 5, NULL, 'ServiceAnnouncementChange', '{}', 1798152272439, NULL, 0, 0, 0);
INSERT INTO public.presentations VALUES (6, NULL, '{"problems": {}}', '{}', 0);
INSERT INTO public.presentations VALUES (7, NULL, '{"problems": {}}', '{}', 0);
INSERT INTO public.providers VALUES (1, 'lab', '{"hosts": ["127.0.0.0/8", "::1/128"], "allow-udp": true, "allow-http": true}');
INSERT INTO public.providers VALUES (2, 'provider-1', '{"areas": ["Zürich"], "hosts": ["cdn.example"], "allow-http": false, "max-services": 5, "storage-bytes": 8589934592}');
INSERT INTO public.report_notices VALUES (2, 2, 'reception', false, 1798152257589);
INSERT INTO public.report_notices VALUES (2, 2, 'qoe', false, 1798152257589);
INSERT INTO public.report_notices VALUES (2, 0, 'consumption', false, 1798152258792);
INSERT INTO public.report_sums VALUES (2, 2, 'by-broadcast', 1, 1);
INSERT INTO public.report_sums VALUES (2, 2, 'by-repair', 1, 1);
INSERT INTO public.report_sums VALUES (2, 2, 'by-fec', 1, 1);
INSERT INTO public.report_sums VALUES (2, 2, 'repair-bytes', 5, 10000);
INSERT INTO public.report_sums VALUES (2, 2, 'files-received', 4, 4);
INSERT INTO public.report_sums VALUES (2, 2, 'qoe.numberOfLostObjects', 3, 3);
INSERT INTO public.report_sums VALUES (2, 2, 'qoe.framerate', 2, 50);
INSERT INTO public.report_sums VALUES (2, 2, 'reception', 2, 2);
INSERT INTO public.report_sums VALUES (2, 2, 'files-failed', 1, 1);
INSERT INTO public.report_sums VALUES (2, 2, 'qoe', 1, 1);
INSERT INTO public.report_sums VALUES (2, 2, 'qoe.initialBufferingDuration', 1, 1.5e-07);
INSERT INTO public.report_sums VALUES (2, 0, 'consumption', 1, 1);
INSERT INTO public.reports OVERRIDING SYSTEM VALUE VALUES (1, 1, 2, 2, '{reception}', 1798152256, 1798152256, 1798152256857, '<?xml version="1.0" encoding="UTF-8"?>
<receptionReport xmlns="urn:3gpp:metadata:2008:MBMS:receptionreport" xmlns:bmsc="urn:bmsc:extensions">
<receptionAcknowledgement>
<fileURI Content-MD5="1B2M2Y8AsgTpgAmY7PhCfg==" bmsc:recovery="broadcast" clientId="&quot;&lt;ü&gt;">http://a.example/1?x=1&amp;y=2</fileURI>
<fileURI bmsc:recovery="fec" sessionId="192.0.2.1:7" deviceId="d">http://a.example/2</fileURI>
<fileURI bmsc:recovery="repair" bmsc:repairBytes="10000">http://a.example/3</fileURI>
</receptionAcknowledgement>
</receptionReport>
');
INSERT INTO public.reports OVERRIDING SYSTEM VALUE VALUES (2, 1, 2, 2, '{qoe,reception}', 1791011200, 1791011260, 1798152257277, '<?xml version="1.0" encoding="UTF-8"?>
<receptionReport xmlns="urn:3gpp:metadata:2008:MBMS:receptionreport" xmlns:bmsc="urn:bmsc:extensions">
<statisticalReport sessionType="download" serviceId="urn:uuid:60711a03-299c-4e22-ad8c-07b4358b8b6a" clientId="c" serviceURI="http://bmsc.example/reports">
<fileURI>http://a.example/1</fileURI>
<fileURI receptionSuccess="false" receivedSymbolsForFailedBlocks="3 4" totalSymbolsForFailedBlocks="9 9">http://a.example/2</fileURI>
<qoeMetrics sessionStartTime="4000000000" sessionStopTime="4000000060" initialBufferingDuration="1.5e-7" numberOfLostObjects="1 0 2" symbolCountUnderrun="{(-1,2)} {}">
<medialevel_qoeMetrics sessionId="192.0.2.1:5050" t="false" framerate="24.5 25.5" codecInfo="H264/90000 ="/>
</qoeMetrics>
</statisticalReport>
</receptionReport>
');
INSERT INTO public.reports OVERRIDING SYSTEM VALUE VALUES (3, 1, 2, NULL, '{consumption}', 1798152257, 1798152257, 1798152257479, '<?xml version="1.0" encoding="UTF-8"?>
<consumptionReport xmlns="urn:3gpp:metadata:2014:MBMS:consumptionreport" xmlns:sv="urn:3gpp:metadata:2009:MBMS:schemaVersion" serviceId="urn:uuid:60711a03-299c-4e22-ad8c-07b4358b8b6a" consumptionType="3" clientId="c">
<locationSAI/>
<sv:schemaVersion>1</sv:schemaVersion>
</consumptionReport>
');
INSERT INTO public.sach VALUES (0, 'multipart/related; boundary="bmsc-6141540e0690d8ffdf89dd148c62d124"; type="application/mbms-envelope+xml"', '{"md5": "rI/m5pjCS9Ul33Eg+BmOwA==", "hash": "4dc00e26be676c718a93029e5ce13038a47c6516e45a9ea306aa4b97b5e53f6b", "size": 22474}', '{"md5": "cGhzLsyghE12w+ubLVFWZw==", "hash": "8909d2dd59c86968df67fd65272a5299965f17ba71f86b0493fd14bee85ac8a3", "size": 2443}', false, 10, '224.0.0.120 11401 0 1472 4dc00e26be676c718a93029e5ce13038a47c6516e45a9ea306aa4b97b5e53f6b', NULL, NULL);
INSERT INTO public.sach VALUES (-1, 'multipart/related; boundary="bmsc-9e2f404ddfc54c8b19c636d406751842"; type="application/mbms-envelope+xml"', '{"md5": "fMZkEZzIuuE1kwKU+rUHlQ==", "hash": "97322dac26ff38f1ea817d24c17ca20ed873b6347b3ab97deb75c59cb67a0521", "size": 5150}', '{"md5": "vlSAL9XmmJHK8yzUtnGoQQ==", "hash": "96a9c9a25c8e553c00ef744b30132839de052844ace7d8b0d46f07422ed5d124", "size": 1287}', false, 2, '224.0.0.120 11401 1 1472 97322dac26ff38f1ea817d24c17ca20ed873b6347b3ab97deb75c59cb67a0521', NULL, NULL);
INSERT INTO public.senders VALUES ('49e0b865-8fec-4357-95b0-166e559cde78', '2026-12-24 22:44:36.529515+00', false, '{"4": {"of": "[1798152250412,{\"scheme\":\"raptor\",\"redundancyPercent\":20,\"protectSmallObjects\":true},1,\"b79661e87931c36379a95cd81429ec71e79fabc6\",76]", "sentBytes": 240}}');
INSERT INTO public.services VALUES (1, 2, 'urn:uuid:cb3494ed-f740-4db0-a763-4e91e0d6250c', '{"x-bmsc": {"system": "mbms"}, "service-class": "urn:bmsc:class:general", "service-names": ["Of another provider"], "receive-only-mode": false, "service-languages": [], "push-notification-url": "", "service-announcement-mode": "SACH", "push-notification-configuration": "All", "consumption-reporting-configuration": {"enabled": false, "sample-percentage": 10, "reporting-interval": 3600}}', NULL, 2);
INSERT INTO public.services VALUES (2, 1, 'urn:uuid:60711a03-299c-4e22-ad8c-07b4358b8b6a', '{"x-bmsc": {"system": "mbms"}, "service-class": "urn:bmsc:class:general", "service-names": ["Nachrichten & <Wetter>", "ニュース"], "receive-only-mode": false, "service-languages": ["de", "ja"], "push-notification-url": "", "service-announcement-mode": "SACH", "push-notification-configuration": "All", "consumption-reporting-configuration": {"enabled": true, "sample-percentage": 10, "reporting-interval": 3600}}', NULL, 1);
INSERT INTO public.services VALUES (3, 1, 'urn:uuid:1f99690f-0eac-4a94-ad5d-11c6ec445605', '{"x-bmsc": {"system": "mbs-broadcast"}, "service-class": "urn:bmsc:class:general", "service-names": [], "receive-only-mode": false, "service-languages": [], "push-notification-url": "", "service-announcement-mode": "SACH", "push-notification-configuration": "All", "consumption-reporting-configuration": {"enabled": false, "sample-percentage": 10, "reporting-interval": 3600}}', NULL, 1);
INSERT INTO public.services VALUES (4, 1, 'urn:uuid:991e12f5-62fe-4287-a000-f8920908836a', '{"x-bmsc": {"system": "mbms"}, "service-class": "urn:example:stored", "service-names": [], "receive-only-mode": false, "service-languages": [], "push-notification-url": "", "service-announcement-mode": "SACH", "push-notification-configuration": "All", "consumption-reporting-configuration": {"enabled": false, "sample-percentage": 10, "reporting-interval": 3600}}', NULL, 1);
INSERT INTO public.services VALUES (5, 1, 'urn:uuid:a9d0a9f4-4385-4aea-99b5-839aaae56545', '{"x-bmsc": {"system": "mbs-broadcast"}, "service-class": "urn:bmsc:class:general", "service-names": [], "receive-only-mode": false, "service-languages": [], "push-notification-url": "", "service-announcement-mode": "Content Provider", "push-notification-configuration": "All", "consumption-reporting-configuration": {"enabled": false, "sample-percentage": 10, "reporting-interval": 3600}}', NULL, 1);
INSERT INTO public.sessions VALUES (1, 1, 2, 1, true, 4959, '{"scheme": "raptor", "redundancyPercent": 20, "protectSmallObjects": true}', '{"x-bmsc": {"fec": {}, "bearer": {}, "profile": "3gpp", "content-encoding": "identity"}, "max-delay": -1, "sharing-id": "", "file-session": {"ingest-mode": "Pull", "carousel-mode": "none", "display-base-url": "", "file-delivery-manifest-url": "", "carousel-scheduled-interval": 3600}, "mc-extension": false, "session-stop": 4000003600, "session-type": "Files", "session-start": 4000000000, "get-sharing-id": false, "geographical-area": ["Zürich"], "max-ingest-bitrate": 500}', 'Session Announced', 1798152247133, 4000000000000, 4000003600000, 4000000000000, '{}', 1, NULL, NULL, NULL, NULL, NULL, NULL, 1798152247133, NULL, NULL);
INSERT INTO public.sessions VALUES (2, 2, 1, 2, true, 4960, '{"scheme": "raptor", "redundancyPercent": 20, "protectSmallObjects": true}', '{"x-bmsc": {"fec": {}, "bearer": {}, "profile": "3gpp", "content-encoding": "gzip", "reception-reporting": {"type": "RAck"}}, "max-delay": -1, "sharing-id": "", "file-session": {"ingest-mode": "Push", "carousel-mode": "back-to-back", "display-base-url": "http://files.example/", "file-delivery-manifest-url": "", "carousel-scheduled-interval": 3600}, "mc-extension": false, "session-stop": null, "session-type": "Files", "session-start": 1798152248, "get-sharing-id": false, "geographical-area": [], "max-ingest-bitrate": 100}', 'Session Active', 1798152248701, 1798152248000, NULL, NULL, '{}', 2, NULL, NULL, NULL, NULL, NULL, NULL, 1798152248178, NULL, NULL);
INSERT INTO public.sessions VALUES (5, 4, 1, 5, true, 4963, '{"scheme": "raptor", "redundancyPercent": 20, "protectSmallObjects": true}', '{"x-bmsc": {"fec": {}, "bearer": {}, "profile": "3gpp", "content-encoding": "identity"}, "max-delay": -1, "sharing-id": "", "file-session": {"ingest-mode": "Push", "carousel-mode": "none", "display-base-url": "http://files.example/", "file-delivery-manifest-url": "", "carousel-scheduled-interval": 3600}, "mc-extension": false, "session-stop": 4000003600, "session-type": "Files", "session-start": 4000000000, "get-sharing-id": false, "geographical-area": [], "max-ingest-bitrate": 0}', 'Session Announced', 1798152258359, 4000000000000, 4000003600000, 4000000000000, '{}', 1, NULL, NULL, NULL, NULL, NULL, NULL, 1798152258359, NULL, NULL);
INSERT INTO public.sessions VALUES (3, 2, 1, 3, true, 4961, '{"scheme": "raptorq", "redundancyPercent": 20, "protectSmallObjects": true}', '{"x-bmsc": {"fec": {"scheme": "raptorq"}, "bearer": {}, "profile": "3gpp", "content-encoding": "identity"}, "max-delay": -1, "sharing-id": "", "file-session": {"ingest-mode": "Pull", "carousel-mode": "back-to-back", "display-base-url": "http://files.example/", "file-delivery-manifest-url": "", "carousel-scheduled-interval": 3600}, "mc-extension": false, "session-stop": null, "session-type": "Files", "session-start": 1798152249, "get-sharing-id": false, "geographical-area": [], "max-ingest-bitrate": 100}', 'Session Active', 1798152249478, 1798152249000, NULL, NULL, '{}', 2, NULL, NULL, NULL, NULL, NULL, NULL, 1798152249097, NULL, NULL);
INSERT INTO public.sessions VALUES (4, 3, 1, 4, true, 4962, '{"scheme": "raptor", "redundancyPercent": 20, "protectSmallObjects": true}', '{"x-bmsc": {"fec": {}, "mbs": {}, "bearer": {}, "profile": "3gpp", "content-encoding": "identity"}, "max-delay": -1, "sharing-id": "", "file-session": {"ingest-mode": "Push", "carousel-mode": "back-to-back", "display-base-url": "http://files.example/", "file-delivery-manifest-url": "", "carousel-scheduled-interval": 3600}, "mc-extension": false, "session-stop": null, "session-type": "Files", "session-start": 1798152249, "get-sharing-id": false, "geographical-area": [], "max-ingest-bitrate": 100}', 'Session Active', 1798152250412, 1798152249000, NULL, NULL, '{}', 2, NULL, NULL, NULL, NULL, NULL, NULL, 1798152249934, NULL, NULL);
INSERT INTO public.sessions VALUES (6, 4, 1, 6, true, 4964, '{"scheme": "raptor", "redundancyPercent": 20, "protectSmallObjects": true}', '{"x-bmsc": {"fec": {}, "bearer": {}, "profile": "3gpp", "content-encoding": "identity"}, "max-delay": -1, "sharing-id": "", "mc-extension": false, "session-stop": 4000003600, "session-type": "Application", "session-start": 4000000000, "get-sharing-id": false, "geographical-area": [], "max-ingest-bitrate": 0, "application-session": {"components": [], "ingest-mode": "Push", "unicast-delivery": false, "application-service": "application/dash+xml", "application-entry-point-url": "http://live.example/a.mpd", "alternative-application-service": "", "alternative-application-entry-point-url": ""}}', 'Session Announced', 1798152260063, 4000000000000, 4000003600000, 4000000000000, '{}', 1, NULL, NULL, NULL, NULL, NULL, NULL, 1798152260063, NULL, NULL);
INSERT INTO public.sessions VALUES (10, 4, 1, 10, true, 4968, '{"scheme": "raptor", "redundancyPercent": 20, "protectSmallObjects": true}', '{"x-bmsc": {"fec": {}, "bearer": {}, "profile": "3gpp", "transcode": {"video": {"codec": "h264", "bitrate": 800}, "container": "mp4"}, "content-encoding": "identity"}, "max-delay": -1, "sharing-id": "", "file-session": {"ingest-mode": "Pull", "carousel-mode": "none", "display-base-url": "", "file-delivery-manifest-url": "", "carousel-scheduled-interval": 3600}, "mc-extension": false, "session-stop": 4000003600, "session-type": "Files", "session-start": 4000000000, "get-sharing-id": false, "geographical-area": [], "max-ingest-bitrate": 0}', 'Session Idle', 1798152264412, 4000000000000, 4000003600000, 4000000000000, '{file-session.file-list}', 1, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.sessions VALUES (7, 4, 1, 7, true, 4965, '{"scheme": "raptor", "redundancyPercent": 20, "protectSmallObjects": true}', '{"x-bmsc": {"fec": {}, "bearer": {}, "profile": "3gpp", "content-encoding": "identity"}, "max-delay": -1, "sharing-id": "", "mc-extension": false, "session-stop": 4000003600, "session-type": "Application", "session-start": 4000000000, "get-sharing-id": false, "geographical-area": [], "max-ingest-bitrate": 0, "application-session": {"components": [], "ingest-mode": "Pull", "unicast-delivery": false, "application-service": "application/vnd.apple.mpegurl", "application-entry-point-url": "https://live.example/a.m3u8", "alternative-application-service": "", "alternative-application-entry-point-url": ""}}', 'Session Announced', 1798152261105, 4000000000000, 4000003600000, 4000000000000, '{}', 1, NULL, NULL, NULL, NULL, NULL, NULL, 1798152261105, NULL, NULL);
INSERT INTO public.sessions VALUES (8, 4, 1, 8, true, 4966, '{"scheme": "none", "redundancyPercent": 0}', '{"x-bmsc": {"fec": {}, "bearer": {}, "profile": "3gpp", "content-encoding": "identity"}, "max-delay": -1, "sharing-id": "", "mc-extension": false, "session-stop": 4000003600, "session-type": "Streaming", "session-start": 4000000000, "get-sharing-id": false, "geographical-area": [], "streaming-session": {"sdp-url": "rtsp://live.example/a", "time-shifting": 0}, "max-ingest-bitrate": 0}', 'Session Announced', 1798152261828, 4000000000000, 4000003600000, 4000000000000, '{}', 1, 0, 32, NULL, 0, NULL, NULL, 1798152261828, NULL, NULL);
INSERT INTO public.sessions VALUES (11, 4, 1, 11, true, 4969, '{"scheme": "raptor", "redundancyPercent": 20, "protectSmallObjects": true}', '{"x-bmsc": {"fec": {}, "bearer": {}, "profile": "3gpp", "content-encoding": "identity"}, "max-delay": -1, "sharing-id": "", "file-session": {"ingest-mode": "Push", "carousel-mode": "none", "display-base-url": "", "file-delivery-manifest-url": "", "carousel-scheduled-interval": 3600}, "mc-extension": false, "session-stop": 1798152270, "session-type": "Files", "session-start": 1798152265, "get-sharing-id": false, "geographical-area": [], "max-ingest-bitrate": 0}', 'Session Terminated', 1798152270164, 1798152265000, 1798152270000, NULL, '{}', 2, NULL, NULL, NULL, NULL, NULL, NULL, 1798152265629, NULL, NULL);
INSERT INTO public.sessions VALUES (9, 4, 1, 9, true, 4967, '{"scheme": "none", "redundancyPercent": 0}', '{"x-bmsc": {"fec": {}, "bearer": {}, "profile": "3gpp", "content-encoding": "identity"}, "max-delay": -1, "sharing-id": "", "mc-extension": false, "session-stop": 4000003600, "session-type": "Transport-Mode", "session-start": 4000000000, "get-sharing-id": false, "geographical-area": [], "max-ingest-bitrate": 0, "transport-mode-session": {"userplane-delivery-mode-configuration": "Proxy", "userplane-session-description-parameters": {"type": "embedded", "access-url": "", "user-plane-parameters": {"flows": [], "session-description": "v=0\r\no=- 0 0 IN IP4 192.0.2.1\r\ns=Data\r\nt=0 0\r\nm=application 5000 udp *\r\n"}}}}', 'Session Announced', 1798152262880, 4000000000000, 4000003600000, 4000000000000, '{}', 1, 0, 2, 9798, 2, NULL, NULL, 1798152262880, NULL, NULL);
INSERT INTO public.sessions VALUES (12, 5, 1, 12, true, 4970, '{"scheme": "none", "redundancyPercent": 0}', '{"x-bmsc": {"fec": {"scheme": "none"}, "mbs": {"operating-mode": "single"}, "bearer": {}, "paused": true, "profile": "3gpp", "tunnels": [{"port": 9, "address": "127.0.0.1"}], "content-encoding": "identity", "max-wire-bitrate": 1000}, "max-delay": -1, "sharing-id": "", "file-session": {"ingest-mode": "Push", "carousel-mode": "none", "display-base-url": "", "file-delivery-manifest-url": "", "carousel-scheduled-interval": 3600}, "mc-extension": false, "session-stop": null, "session-type": "Files", "session-start": 1798152270, "get-sharing-id": false, "geographical-area": [], "max-ingest-bitrate": 0}', 'Session Announced', 1798152270855, 1798152270000, NULL, NULL, '{}', 1, NULL, NULL, NULL, NULL, NULL, NULL, 1798152270855, NULL, NULL);
INSERT INTO public.subscriptions VALUES (1, 5, 12, '{"eventList": ["SESSION_ACTIVATED"], "notifyUri": "http://smf.example/status"}');
INSERT INTO public.tokens VALUES ('293916df0d7d39d7ffb2cffcb5518cbbff569ff4f38383d56750ec20f575cef4', 1, NULL);
INSERT INTO public.tokens VALUES ('898c1da3c7a7ccfb5cc02c5ec646fba34709a3a12d7ff9b46115162120c8f30e', NULL, NULL);
INSERT INTO public.tokens VALUES ('feeddffb89b416e400536b25b6399f305e438f0e42ef694d73ff466ddd52522c', 2, 1798155845919);
INSERT INTO public.users VALUES (1, 1, 'lab', 'lab', '114c5ff5d3624374793a49129d2ec16fbfde47e506f71afa67b44a7a7a07b64e', 'control');
INSERT INTO public.users VALUES (2, 2, 'user-2', 'a4ea991d-a835-4799-9abd-825a48d62f4b', '7a363711e9c555d4f25a3afeea34d1ff69d29605ac7bb5808dc900faf9bd1891', 'control');
INSERT INTO public.users VALUES (3, 2, 'reader', '70831389-521a-4cec-b15c-98f9337ba4b1', '2064b83f1cdc934066ebcef4f5f6cfafe06b207763a83436e1b80171e051fc25', 'read-only');
SELECT pg_catalog.setval('public.aired_objects_turn_seq', 281, true);
SELECT pg_catalog.setval('public.announcement_changes_id_seq', 38, true);
SELECT pg_catalog.setval('public.announcement_revisions', 13, true);
SELECT pg_catalog.setval('public.arrivals', 12, true);
SELECT pg_catalog.setval('public.bearer_numbers', 4969, true);
SELECT pg_catalog.setval('public.bearers_id_seq', 12, true);
SELECT pg_catalog.setval('public.files_id_seq', 13, true);
SELECT pg_catalog.setval('public.migrations_id_seq', 16, true);
SELECT pg_catalog.setval('public.notifications_id_seq', 50, true);
SELECT pg_catalog.setval('public.providers_id_seq', 2, true);
SELECT pg_catalog.setval('public.reports_id_seq', 3, true);
SELECT pg_catalog.setval('public.services_id_seq', 5, true);
SELECT pg_catalog.setval('public.sessions_id_seq', 12, true);
SELECT pg_catalog.setval('public.subscriptions_id_seq', 1, true);
SELECT pg_catalog.setval('public.users_id_seq', 3, true);
ALTER TABLE ONLY public.migrations
    ADD CONSTRAINT "PK_8c82d7f526340ab734260ea46be" PRIMARY KEY (id);
ALTER TABLE ONLY public.aired_objects
    ADD CONSTRAINT aired_objects_pkey PRIMARY KEY (session_id, toi);
ALTER TABLE ONLY public.announcement_changes
    ADD CONSTRAINT announcement_changes_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.announcements
    ADD CONSTRAINT announcements_pkey PRIMARY KEY (service_id);
ALTER TABLE ONLY public.areas
    ADD CONSTRAINT areas_pkey PRIMARY KEY (name);
ALTER TABLE ONLY public.authorizations
    ADD CONSTRAINT authorizations_pkey PRIMARY KEY (provider_id);
ALTER TABLE ONLY public.bearers
    ADD CONSTRAINT bearers_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.bearers
    ADD CONSTRAINT bearers_sharing_id_key UNIQUE (sharing_id);
ALTER TABLE ONLY public.certificates
    ADD CONSTRAINT certificates_pkey PRIMARY KEY (fingerprint);
ALTER TABLE ONLY public.console_links
    ADD CONSTRAINT console_links_pkey PRIMARY KEY (hash);
ALTER TABLE ONLY public.console_sign_ins
    ADD CONSTRAINT console_sign_ins_pkey PRIMARY KEY (hash);
ALTER TABLE ONLY public.consumers
    ADD CONSTRAINT consumers_pkey PRIMARY KEY (service_id, client);
ALTER TABLE ONLY public.dist_sessions
    ADD CONSTRAINT dist_sessions_pkey PRIMARY KEY (session_id);
ALTER TABLE ONLY public.files
    ADD CONSTRAINT files_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.flows
    ADD CONSTRAINT flows_pkey PRIMARY KEY (address, port, tsi);
ALTER TABLE ONLY public.installation
    ADD CONSTRAINT installation_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.notifications
    ADD CONSTRAINT notifications_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.presentations
    ADD CONSTRAINT presentations_pkey PRIMARY KEY (session_id);
ALTER TABLE ONLY public.providers
    ADD CONSTRAINT providers_name_key UNIQUE (name);
ALTER TABLE ONLY public.providers
    ADD CONSTRAINT providers_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.report_notices
    ADD CONSTRAINT report_notices_pkey PRIMARY KEY (service_id, session_id, kind);
ALTER TABLE ONLY public.report_sums
    ADD CONSTRAINT report_sums_pkey PRIMARY KEY (service_id, session_id, name);
ALTER TABLE ONLY public.reports
    ADD CONSTRAINT reports_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.sach
    ADD CONSTRAINT sach_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.senders
    ADD CONSTRAINT senders_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.services
    ADD CONSTRAINT services_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.services
    ADD CONSTRAINT services_uri_key UNIQUE (uri);
ALTER TABLE ONLY public.sessions
    ADD CONSTRAINT sessions_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.subscriptions
    ADD CONSTRAINT subscriptions_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.tokens
    ADD CONSTRAINT tokens_pkey PRIMARY KEY (hash);
ALTER TABLE ONLY public.transcoding_nodes
    ADD CONSTRAINT transcoding_nodes_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.users
    ADD CONSTRAINT users_client_id_key UNIQUE (client_id);
ALTER TABLE ONLY public.users
    ADD CONSTRAINT users_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.users
    ADD CONSTRAINT users_provider_id_name_key UNIQUE (provider_id, name);
CREATE INDEX aired_objects_hash_idx ON public.aired_objects USING btree (hash);
CREATE INDEX aired_objects_md5_idx ON public.aired_objects USING btree (md5(location));
CREATE INDEX announcement_changes_service_id_idx ON public.announcement_changes USING btree (service_id);
CREATE INDEX announcements_due_ms_idx ON public.announcements USING btree (due_ms) WHERE (due_ms IS NOT NULL);
CREATE UNIQUE INDEX areas_lower_idx ON public.areas USING btree (lower(name));
CREATE INDEX bearers_address_port_idx ON public.bearers USING btree (address, port);
CREATE INDEX bearers_tmgi_idx ON public.bearers USING btree (tmgi);
CREATE INDEX consumers_until_ms_idx ON public.consumers USING btree (until_ms);
CREATE INDEX files_by_encoded ON public.files USING btree (((encoded ->> 'hash'::text))) WHERE ((encoded ->> 'hash'::text) IS NOT NULL);
CREATE UNIQUE INDEX files_by_name ON public.files USING btree (md5(name), session_id, kind);
CREATE INDEX files_by_transcoded ON public.files USING btree ((((transcoded -> 'content'::text) ->> 'hash'::text))) WHERE (((transcoded -> 'content'::text) ->> 'hash'::text) IS NOT NULL);
CREATE INDEX files_expr_idx ON public.files USING btree (((content ->> 'hash'::text)));
CREATE INDEX files_name_idx ON public.files USING hash (name);
CREATE INDEX files_parent_id_idx ON public.files USING btree (parent_id) WHERE (parent_id IS NOT NULL);
CREATE INDEX files_session_id_status_idx ON public.files USING btree (session_id, status);
CREATE INDEX files_to_evict ON public.files USING btree (session_id, "position") WHERE ((kind = 'pushed'::text) AND (status = 'sent'::text));
CREATE INDEX files_with_toi ON public.files USING btree (session_id, toi) WHERE (air_key IS NOT NULL);
CREATE INDEX files_work_due_ms_idx ON public.files USING btree (work_due_ms) WHERE (work_due_ms IS NOT NULL);
CREATE INDEX notifications_provider_id_id_idx ON public.notifications USING btree (provider_id, id);
CREATE INDEX notifications_service_id_id_idx ON public.notifications USING btree (service_id, id);
CREATE INDEX notifications_service_id_id_idx1 ON public.notifications USING btree (service_id, id) WHERE (push_url IS NOT NULL);
CREATE INDEX report_notices_told_ms_idx ON public.report_notices USING btree (told_ms) WHERE pending;
CREATE INDEX reports_provider_id_id_idx ON public.reports USING btree (provider_id, id);
CREATE INDEX reports_received_ms_idx ON public.reports USING btree (received_ms);
CREATE INDEX reports_service_id_id_idx ON public.reports USING btree (service_id, id);
CREATE INDEX services_provider_id_idx ON public.services USING btree (provider_id);
CREATE INDEX sessions_bearer_id_idx ON public.sessions USING btree (bearer_id);
CREATE INDEX sessions_due_ms_idx ON public.sessions USING btree (due_ms) WHERE (due_ms IS NOT NULL);
CREATE INDEX sessions_id_idx ON public.sessions USING btree (id) WHERE ((switched_ms IS NOT NULL) AND (state = 'Session Active'::text));
CREATE INDEX sessions_service_id_idx ON public.sessions USING btree (service_id);
CREATE INDEX sessions_state_idx ON public.sessions USING btree (state);
CREATE INDEX subscriptions_service_id_idx ON public.subscriptions USING btree (service_id);
CREATE INDEX subscriptions_session_id_idx ON public.subscriptions USING btree (session_id);
CREATE INDEX tokens_user_id_idx ON public.tokens USING btree (user_id);
CREATE TRIGGER announce_change AFTER INSERT OR DELETE OR UPDATE ON public.areas FOR EACH STATEMENT EXECUTE FUNCTION public.announce_areas();
CREATE TRIGGER announce_delete AFTER DELETE ON public.files REFERENCING OLD TABLE AS changed FOR EACH STATEMENT EXECUTE FUNCTION public.announce_files();
CREATE TRIGGER announce_delete AFTER DELETE ON public.services REFERENCING OLD TABLE AS changed FOR EACH STATEMENT EXECUTE FUNCTION public.announce_services();
CREATE TRIGGER announce_delete AFTER DELETE ON public.sessions REFERENCING OLD TABLE AS changed FOR EACH STATEMENT EXECUTE FUNCTION public.announce_sessions();
CREATE TRIGGER announce_insert AFTER INSERT ON public.files REFERENCING NEW TABLE AS changed FOR EACH STATEMENT EXECUTE FUNCTION public.announce_files();
CREATE TRIGGER announce_insert AFTER INSERT ON public.sessions REFERENCING NEW TABLE AS changed FOR EACH STATEMENT EXECUTE FUNCTION public.announce_sessions();
CREATE TRIGGER announce_unicast AFTER UPDATE OF entry ON public.files FOR EACH ROW WHEN (((((old.entry -> 'byte-range'::text) IS DISTINCT FROM (new.entry -> 'byte-range'::text)) OR ((old.entry -> 'etag'::text) IS DISTINCT FROM (new.entry -> 'etag'::text))) OR ((old.entry -> 'unicast-availability'::text) IS DISTINCT FROM (new.entry -> 'unicast-availability'::text)))) EXECUTE FUNCTION public.announce_file();
CREATE TRIGGER announce_update AFTER UPDATE OF address, port, tmgi, sais, wire_kbps ON public.bearers FOR EACH ROW EXECUTE FUNCTION public.announce_bearers();
CREATE TRIGGER announce_update AFTER UPDATE OF entry ON public.files FOR EACH ROW WHEN (((old.entry -> 'file-earliest-fetch-time'::text) IS DISTINCT FROM (new.entry -> 'file-earliest-fetch-time'::text))) EXECUTE FUNCTION public.announce_file();
CREATE TRIGGER announce_update AFTER UPDATE ON public.services REFERENCING NEW TABLE AS changed FOR EACH STATEMENT EXECUTE FUNCTION public.announce_services();
CREATE TRIGGER announce_update AFTER UPDATE ON public.sessions REFERENCING NEW TABLE AS changed FOR EACH STATEMENT EXECUTE FUNCTION public.announce_sessions();
ALTER TABLE ONLY public.aired_objects
    ADD CONSTRAINT aired_objects_session_id_fkey FOREIGN KEY (session_id) REFERENCES public.sessions(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.authorizations
    ADD CONSTRAINT authorizations_provider_id_fkey FOREIGN KEY (provider_id) REFERENCES public.providers(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.bearers
    ADD CONSTRAINT bearers_provider_id_fkey FOREIGN KEY (provider_id) REFERENCES public.providers(id);
ALTER TABLE ONLY public.certificates
    ADD CONSTRAINT certificates_provider_id_fkey FOREIGN KEY (provider_id) REFERENCES public.providers(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.console_links
    ADD CONSTRAINT console_links_token_hash_fkey FOREIGN KEY (token_hash) REFERENCES public.tokens(hash) ON DELETE CASCADE;
ALTER TABLE ONLY public.console_sign_ins
    ADD CONSTRAINT console_sign_ins_token_hash_fkey FOREIGN KEY (token_hash) REFERENCES public.tokens(hash) ON DELETE CASCADE;
ALTER TABLE ONLY public.consumers
    ADD CONSTRAINT consumers_service_id_fkey FOREIGN KEY (service_id) REFERENCES public.services(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.dist_sessions
    ADD CONSTRAINT dist_sessions_session_id_fkey FOREIGN KEY (session_id) REFERENCES public.sessions(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.files
    ADD CONSTRAINT files_parent_id_fkey FOREIGN KEY (parent_id) REFERENCES public.files(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.files
    ADD CONSTRAINT files_session_id_fkey FOREIGN KEY (session_id) REFERENCES public.sessions(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.notifications
    ADD CONSTRAINT notifications_provider_id_fkey FOREIGN KEY (provider_id) REFERENCES public.providers(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.presentations
    ADD CONSTRAINT presentations_session_id_fkey FOREIGN KEY (session_id) REFERENCES public.sessions(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.report_notices
    ADD CONSTRAINT report_notices_service_id_fkey FOREIGN KEY (service_id) REFERENCES public.services(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.report_sums
    ADD CONSTRAINT report_sums_service_id_fkey FOREIGN KEY (service_id) REFERENCES public.services(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.reports
    ADD CONSTRAINT reports_provider_id_fkey FOREIGN KEY (provider_id) REFERENCES public.providers(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.services
    ADD CONSTRAINT services_provider_id_fkey FOREIGN KEY (provider_id) REFERENCES public.providers(id);
ALTER TABLE ONLY public.sessions
    ADD CONSTRAINT sessions_bearer_id_fkey FOREIGN KEY (bearer_id) REFERENCES public.bearers(id);
ALTER TABLE ONLY public.sessions
    ADD CONSTRAINT sessions_provider_id_fkey FOREIGN KEY (provider_id) REFERENCES public.providers(id);
ALTER TABLE ONLY public.sessions
    ADD CONSTRAINT sessions_service_id_fkey FOREIGN KEY (service_id) REFERENCES public.services(id);
ALTER TABLE ONLY public.subscriptions
    ADD CONSTRAINT subscriptions_service_id_fkey FOREIGN KEY (service_id) REFERENCES public.services(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.tokens
    ADD CONSTRAINT tokens_user_id_fkey FOREIGN KEY (user_id) REFERENCES public.users(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.users
    ADD CONSTRAINT users_provider_id_fkey FOREIGN KEY (provider_id) REFERENCES public.providers(id) ON DELETE CASCADE;
