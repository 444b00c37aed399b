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
INSERT INTO public.aired_objects OVERRIDING SYSTEM VALUE VALUES (4, 1, 'http://files.example/5g.txt', 'text/plain', NULL, '432cfc672b992510b4a1a6d435c6b75c4744f9d5dd390c46c164186e9ee4f68d', 'KtIOc7lmh4ZR6DBkk1ja9w==', '"KtIOc7lmh4ZR6DBkk1ja9w=="', '{"scheme": "raptor", "alignment": 4, "subBlocks": 1, "symbolSize": 144, "sourceBlocks": 1, "totalSymbols": 7, "transferLength": 960, "symbolsPerPacket": 10}', 139, 1798155385164);
INSERT INTO public.aired_objects OVERRIDING SYSTEM VALUE VALUES (3, 1, 'http://127.0.0.1:33827/pulled.txt', 'text/plain', NULL, '55b7004b7859f0a240d341e69e7cc7c5dbcbc1f4391da4feeb7aeefe62156c24', '7zAaudbqC3p/XP1lldY4Jw==', NULL, '{"scheme": "raptorq", "alignment": 4, "subBlocks": 1, "symbolSize": 1120, "sourceBlocks": 1, "totalSymbols": 1, "transferLength": 1120, "symbolsPerPacket": 1}', 125, 1798155370170);
INSERT INTO public.aired_objects OVERRIDING SYSTEM VALUE VALUES (2, 1, 'http://files.example/first.txt', 'text/plain', 'gzip', '3985482f198b8e810e73d68278a6e292fd7eb8b67576dfb2a21b3f402a29498a', 'va5d/rICyqVQb31AnNYPcw==', NULL, '{"scheme": "raptor", "alignment": 4, "subBlocks": 1, "symbolSize": 20, "sourceBlocks": 1, "totalSymbols": 4, "transferLength": 70, "symbolsPerPacket": 10}', 6, 1798155362322);
INSERT INTO public.aired_objects OVERRIDING SYSTEM VALUE VALUES (2, 2, 'http://files.example/first.txt', 'text/plain', 'gzip', '9eb1f1b7d8583021b7a94a35488b43617011abc0f63030d0b1bc0f20ffd606fb', 'cRbF2GwspMpzgZhQOCElJg==', NULL, '{"scheme": "raptor", "alignment": 4, "subBlocks": 1, "symbolSize": 16, "sourceBlocks": 1, "totalSymbols": 4, "transferLength": 58, "symbolsPerPacket": 10}', 133, 1798155370082);
INSERT INTO public.aired_objects OVERRIDING SYSTEM VALUE VALUES (2, 3, 'http://files.example/%C3%A9t%C3%A9/second.txt', 'text/plain', 'gzip', '6323f1d702dd6f972120ce6bb71e9b92b50c3542dbb7ffb065aa1b62270d244f', 'PvS+AstQGEy7jPqCVlQrFQ==', NULL, '{"scheme": "raptor", "alignment": 4, "subBlocks": 1, "symbolSize": 16, "sourceBlocks": 1, "totalSymbols": 4, "transferLength": 59, "symbolsPerPacket": 10}', 137, 1798155385082);
INSERT INTO public.announcements VALUES (0, 1, 1798156800000, false, false, 0, 1798200000, '[{"text": "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<bundleDescription xmlns=\"urn:3GPP:metadata:2005:MBMS:userServiceDescription\" xmlns:sv=\"urn:3gpp:metadata:2009:MBMS:schemaVersion\" xmlns:r9=\"urn:3GPP:metadata:2009:MBMS:userServiceDescription\">\n<userServiceDescription serviceId=\"urn:bmsc:sach\">\n<name lang=\"en\">Service announcement channel</name>\n<requiredCapabilities>\n<feature>23</feature>\n</requiredCapabilities>\n<deliveryMethod sessionDescriptionURI=\"file:///sach/session-0.sdp\">\n<sv:delimiter>0</sv:delimiter>\n<sv:delimiter>0</sv:delimiter>\n<sv:delimiter>0</sv:delimiter>\n</deliveryMethod>\n<r9:schedule>\n<r9:scheduleDescriptionURI>file:///sach/schedule.xml</r9:scheduleDescriptionURI>\n</r9:schedule>\n<sv:delimiter>0</sv:delimiter>\n<sv:delimiter>0</sv:delimiter>\n<sv:delimiter>0</sv:delimiter>\n<sv:delimiter>0</sv:delimiter>\n</userServiceDescription>\n<sv:schemaVersion>6</sv:schemaVersion>\n</bundleDescription>\n", "version": 1, "location": "file:///sach/usd.xml", "contentType": "application/mbms-user-service-description+xml", "validFromSeconds": 1798154697}, {"text": "v=0\r\no=- 0 1 IN IP4 127.0.0.1\r\ns=Service announcement channel\r\nt=2208988800 0\r\na=mbms-mode:broadcast 16838928 0\r\na=FEC-declaration:0 encoding-id=0\r\na=source-filter: incl IN IP4 * 127.0.0.1\r\na=flute-tsi:0\r\na=flute-ch:1\r\nm=application 16001 FLUTE/UDP 0\r\nc=IN IP4 224.0.0.120/1\r\nb=AS:1000\r\na=FEC:0\r\n", "version": 1, "location": "file:///sach/session-0.sdp", "contentType": "application/sdp", "validFromSeconds": 1798154697}, {"text": "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<scheduleDescription xmlns=\"urn:3gpp:metadata:2011:MBMS:scheduleDescription\" xmlns:r12=\"urn:3gpp:metadata:2013:MBMS:scheduleDescription\" xmlns:sv=\"urn:3gpp:metadata:2009:MBMS:schemaVersion\">\n<sv:schemaVersion>3</sv:schemaVersion>\n<serviceSchedule serviceId=\"urn:bmsc:sach\">\n<sessionSchedule r12:sessionDescriptionURI=\"file:///sach/session-0.sdp\">\n<start>1970-01-01T00:00:00Z</start>\n<stop>2099-12-31T23:59:59Z</stop>\n<index>0</index>\n<sv:delimiter>0</sv:delimiter>\n<sv:delimiter>0</sv:delimiter>\n</sessionSchedule>\n</serviceSchedule>\n</scheduleDescription>\n", "version": 1, "location": "file:///sach/schedule.xml", "contentType": "application/mbms-schedule+xml", "validFromSeconds": 1798154697}]', '[]', false);
INSERT INTO public.announcements VALUES (1, 2, 1798156800000, true, false, 0, 1798200000, '[{"text": "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<bundleDescription xmlns=\"urn:3GPP:metadata:2005:MBMS:userServiceDescription\" xmlns:sv=\"urn:3gpp:metadata:2009:MBMS:schemaVersion\" xmlns:r7=\"urn:3GPP:metadata:2007:MBMS:userServiceDescription\" xmlns:r9=\"urn:3GPP:metadata:2009:MBMS:userServiceDescription\" xmlns:r12=\"urn:3GPP:metadata:2013:MBMS:userServiceDescription\">\n<userServiceDescription serviceId=\"urn:uuid:12b51d08-dfd0-4f9f-a604-73c8de7013e8\" r7:serviceClass=\"urn:bmsc:class:general\">\n<name>Of another provider</name>\n<requiredCapabilities>\n<feature>23</feature>\n</requiredCapabilities>\n<deliveryMethod sessionDescriptionURI=\"file:///service-1/session-1.sdp\" associatedProcedureDescriptionURI=\"file:///service-1/session-1-procedures.xml\">\n<sv:delimiter>0</sv:delimiter>\n<r12:serviceArea>50</r12:serviceArea>\n<r12:serviceArea>51</r12:serviceArea>\n<sv:delimiter>0</sv:delimiter>\n<sv:delimiter>0</sv:delimiter>\n</deliveryMethod>\n<r9:schedule>\n<r9:scheduleDescriptionURI>file:///service-1/schedule.xml</r9:scheduleDescriptionURI>\n</r9:schedule>\n<sv:delimiter>0</sv:delimiter>\n<sv:delimiter>0</sv:delimiter>\n<sv:delimiter>0</sv:delimiter>\n<sv:delimiter>0</sv:delimiter>\n</userServiceDescription>\n<sv:schemaVersion>6</sv:schemaVersion>\n</bundleDescription>\n", "version": 1, "location": "file:///service-1/usd.xml", "contentType": "application/mbms-user-service-description+xml", "validFromSeconds": 1798154700}, {"text": "v=0\r\no=- 1 3 IN IP4 127.0.0.1\r\ns=Of another provider\r\nt=6208988800 6208992400\r\na=mbms-mode:broadcast 17671508783376 0\r\na=FEC-declaration:0 encoding-id=1\r\na=FEC-redundancy-level:0 redundancy-level=20\r\na=source-filter: incl IN IP4 * 127.0.0.1\r\na=flute-tsi:4729\r\na=flute-ch:1\r\nm=application 9628 FLUTE/UDP 0\r\nc=IN IP4 239.199.18.120/1\r\nb=AS:621\r\na=FEC:0\r\n", "version": 1, "location": "file:///service-1/session-1.sdp", "contentType": "application/sdp", "validFromSeconds": 1798154700}, {"text": "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<associatedProcedureDescription xmlns=\"urn:3gpp:metadata:2005:MBMS:associatedProcedure\" xmlns:sv=\"urn:3gpp:metadata:2009:MBMS:schemaVersion\">\n<postFileRepair offsetTime=\"1\" randomTimePeriod=\"10\">\n<serviceURI>http://127.0.0.1:34213/repair/1</serviceURI>\n</postFileRepair>\n<sv:schemaVersion>2</sv:schemaVersion>\n<sv:delimiter>0</sv:delimiter>\n</associatedProcedureDescription>\n", "version": 1, "location": "file:///service-1/session-1-procedures.xml", "contentType": "application/mbms-associated-procedure-description+xml", "validFromSeconds": 1798154700}, {"text": "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<scheduleDescription xmlns=\"urn:3gpp:metadata:2011:MBMS:scheduleDescription\" xmlns:r12=\"urn:3gpp:metadata:2013:MBMS:scheduleDescription\" xmlns:sv=\"urn:3gpp:metadata:2009:MBMS:schemaVersion\">\n<sv:schemaVersion>3</sv:schemaVersion>\n<serviceSchedule serviceId=\"urn:uuid:12b51d08-dfd0-4f9f-a604-73c8de7013e8\">\n<sessionSchedule r12:sessionDescriptionURI=\"file:///service-1/session-1.sdp\">\n<start>2096-10-02T07:06:40Z</start>\n<stop>2096-10-02T08:06:40Z</stop>\n<index>1</index>\n<sv:delimiter>0</sv:delimiter>\n<sv:delimiter>0</sv:delimiter>\n</sessionSchedule>\n<fileSchedule>\n<fileURI>https://cdn.example/a.bin</fileURI>\n<deliveryInfo start=\"2096-10-02T07:06:40Z\" end=\"2096-10-02T08:06:40Z\"/>\n<sv:delimiter>0</sv:delimiter>\n</fileSchedule>\n</serviceSchedule>\n</scheduleDescription>\n", "version": 1, "location": "file:///service-1/schedule.xml", "contentType": "application/mbms-schedule+xml", "validFromSeconds": 1798154700}]', '[{"id": 1, "sdp": "v=0\r\no=- 1 3 IN IP4 127.0.0.1\r\ns=Of another provider\r\nt=6208988800 6208992400\r\na=mbms-mode:broadcast 17671508783376 0\r\na=FEC-declaration:0 encoding-id=1\r\na=FEC-redundancy-level:0 redundancy-level=20\r\na=source-filter: incl IN IP4 * 127.0.0.1\r\na=flute-tsi:4729\r\na=flute-ch:1\r\nm=application 9628 FLUTE/UDP 0\r\nc=IN IP4 239.199.18.120/1\r\nb=AS:621\r\na=FEC:0\r\n", "profile": "3gpp", "procedures": {"fileRepair": {"serviceUris": ["http://127.0.0.1:34213/repair/1"], "offsetSeconds": 1, "randomPeriodSeconds": 10}}, "stopSeconds": 4000003600, "serviceAreas": [50, 51], "startSeconds": 4000000000}]', false);
INSERT INTO public.announcements VALUES (2, 4, 1798156800000, true, false, 0, 1798200000, '[{"text": "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<bundleDescription xmlns=\"urn:3GPP:metadata:2005:MBMS:userServiceDescription\" xmlns:sv=\"urn:3gpp:metadata:2009:MBMS:schemaVersion\" xmlns:r7=\"urn:3GPP:metadata:2007:MBMS:userServiceDescription\" xmlns:r9=\"urn:3GPP:metadata:2009:MBMS:userServiceDescription\" xmlns:r12=\"urn:3GPP:metadata:2013:MBMS:userServiceDescription\">\n<userServiceDescription serviceId=\"urn:uuid:17e0d558-d308-4583-87f8-c0db50db6642\" r7:serviceClass=\"urn:bmsc:class:general\">\n<name lang=\"de\">Nachrichten &amp; &lt;Wetter&gt;</name>\n<name lang=\"ja\">ニュース</name>\n<serviceLanguage>de</serviceLanguage>\n<serviceLanguage>ja</serviceLanguage>\n<requiredCapabilities>\n<feature>23</feature>\n</requiredCapabilities>\n<deliveryMethod sessionDescriptionURI=\"file:///service-2/session-2.sdp\" associatedProcedureDescriptionURI=\"file:///service-2/session-2-procedures.xml\">\n<sv:delimiter>0</sv:delimiter>\n<r12:serviceArea>1</r12:serviceArea>\n<sv:delimiter>0</sv:delimiter>\n<sv:delimiter>0</sv:delimiter>\n</deliveryMethod>\n<deliveryMethod sessionDescriptionURI=\"file:///service-2/session-3.sdp\" associatedProcedureDescriptionURI=\"file:///service-2/session-3-procedures.xml\">\n<sv:delimiter>0</sv:delimiter>\n<r12:serviceArea>1</r12:serviceArea>\n<sv:delimiter>0</sv:delimiter>\n<sv:delimiter>0</sv:delimiter>\n</deliveryMethod>\n<r9:schedule>\n<r9:scheduleDescriptionURI>file:///service-2/schedule.xml</r9:scheduleDescriptionURI>\n</r9:schedule>\n<sv:delimiter>0</sv:delimiter>\n<r12:consumptionReporting consumptionReportingURI=\"file:///service-2/consumption.xml\"/>\n<sv:delimiter>0</sv:delimiter>\n<sv:delimiter>0</sv:delimiter>\n<sv:delimiter>0</sv:delimiter>\n</userServiceDescription>\n<sv:schemaVersion>6</sv:schemaVersion>\n</bundleDescription>\n", "version": 1, "location": "file:///service-2/usd.xml", "contentType": "application/mbms-user-service-description+xml", "validFromSeconds": 1798154700}, {"text": "v=0\r\no=- 2 3 IN IP4 127.0.0.1\r\ns=Nachrichten & <Wetter>\r\nt=4007143560 0\r\na=mbms-mode:broadcast 17671525560592 0\r\na=FEC-declaration:0 encoding-id=1\r\na=FEC-redundancy-level:0 redundancy-level=20\r\na=source-filter: incl IN IP4 * 127.0.0.1\r\na=flute-tsi:4730\r\na=flute-ch:1\r\nm=application 9629 FLUTE/UDP 0\r\nc=IN IP4 239.199.18.121/1\r\nb=AS:125\r\na=FEC:0\r\n", "version": 1, "location": "file:///service-2/session-2.sdp", "contentType": "application/sdp", "validFromSeconds": 1798154700}, {"text": "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<associatedProcedureDescription xmlns=\"urn:3gpp:metadata:2005:MBMS:associatedProcedure\" xmlns:r14=\"urn:3gpp:metadata:2005:MBMS:associatedProcedure-rel-14-extension\" xmlns:sv=\"urn:3gpp:metadata:2009:MBMS:schemaVersion\">\n<postFileRepair offsetTime=\"1\" randomTimePeriod=\"10\">\n<serviceURI>http://127.0.0.1:34213/repair/2</serviceURI>\n</postFileRepair>\n<postReceptionReport offsetTime=\"1\" randomTimePeriod=\"10\" reportType=\"RAck\" samplePercentage=\"100\" forceTimeIndependence=\"false\">\n<serviceURI>http://127.0.0.1:34213/reports/reception/2</serviceURI>\n</postReceptionReport>\n<sv:schemaVersion>2</sv:schemaVersion>\n<sv:delimiter>0</sv:delimiter>\n</associatedProcedureDescription>\n", "version": 1, "location": "file:///service-2/session-2-procedures.xml", "contentType": "application/mbms-associated-procedure-description+xml", "validFromSeconds": 1798154700}, {"text": "v=0\r\no=- 3 3 IN IP4 127.0.0.1\r\ns=Nachrichten & <Wetter>\r\nt=4007143560 0\r\na=mbms-mode:broadcast 17671542337808 0\r\na=FEC-declaration:0 encoding-id=6\r\na=FEC-redundancy-level:0 redundancy-level=20\r\na=source-filter: incl IN IP4 * 127.0.0.1\r\na=flute-tsi:4731\r\na=flute-ch:1\r\nm=application 9630 FLUTE/UDP 0\r\nc=IN IP4 239.199.18.122/1\r\nb=AS:125\r\na=FEC:0\r\n", "version": 2, "location": "file:///service-2/session-3.sdp", "contentType": "application/sdp", "validFromSeconds": 1798154701}, {"text": "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<associatedProcedureDescription xmlns=\"urn:3gpp:metadata:2005:MBMS:associatedProcedure\" xmlns:sv=\"urn:3gpp:metadata:2009:MBMS:schemaVersion\">\n<postFileRepair offsetTime=\"1\" randomTimePeriod=\"10\">\n<serviceURI>http://127.0.0.1:34213/repair/3</serviceURI>\n</postFileRepair>\n<sv:schemaVersion>2</sv:schemaVersion>\n<sv:delimiter>0</sv:delimiter>\n</associatedProcedureDescription>\n", "version": 1, "location": "file:///service-2/session-3-procedures.xml", "contentType": "application/mbms-associated-procedure-description+xml", "validFromSeconds": 1798154700}, {"text": "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<scheduleDescription xmlns=\"urn:3gpp:metadata:2011:MBMS:scheduleDescription\" xmlns:r12=\"urn:3gpp:metadata:2013:MBMS:scheduleDescription\" xmlns:sv=\"urn:3gpp:metadata:2009:MBMS:schemaVersion\">\n<sv:schemaVersion>3</sv:schemaVersion>\n<serviceSchedule serviceId=\"urn:uuid:17e0d558-d308-4583-87f8-c0db50db6642\">\n<sessionSchedule r12:sessionDescriptionURI=\"file:///service-2/session-2.sdp\">\n<start>2026-12-24T23:26:00Z</start>\n<stop>2099-12-31T23:59:59Z</stop>\n<index>2</index>\n<sv:delimiter>0</sv:delimiter>\n<sv:delimiter>0</sv:delimiter>\n</sessionSchedule>\n<sessionSchedule r12:sessionDescriptionURI=\"file:///service-2/session-3.sdp\">\n<start>2026-12-24T23:26:00Z</start>\n<stop>2099-12-31T23:59:59Z</stop>\n<index>3</index>\n<sv:delimiter>0</sv:delimiter>\n<sv:delimiter>0</sv:delimiter>\n</sessionSchedule>\n<fileSchedule>\n<fileURI>http://127.0.0.1:33827/pulled.txt</fileURI>\n<deliveryInfo start=\"2026-12-24T23:26:00Z\" end=\"2099-12-31T23:59:59Z\"/>\n<sv:delimiter>0</sv:delimiter>\n</fileSchedule>\n</serviceSchedule>\n</scheduleDescription>\n", "version": 2, "location": "file:///service-2/schedule.xml", "contentType": "application/mbms-schedule+xml", "validFromSeconds": 1798154701}, {"text": "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<associatedProcedureDescription xmlns=\"urn:3gpp:metadata:2005:MBMS:associatedProcedure\" xmlns:r12=\"urn:3gpp:metadata:2005:MBMS:associatedProcedure-rel-12-extension\" xmlns:sv=\"urn:3gpp:metadata:2009:MBMS:schemaVersion\">\n<r12:consumptionReport offsetTime=\"0\" randomTimePeriod=\"10\" samplePercentage=\"10\" reportInterval=\"PT3600S\" reportClientId=\"true\">\n<r12:serviceURI>http://127.0.0.1:34213/reports/consumption/2</r12:serviceURI>\n<r12:location>MBMS SAI</r12:location>\n</r12:consumptionReport>\n<sv:schemaVersion>2</sv:schemaVersion>\n<sv:delimiter>0</sv:delimiter>\n</associatedProcedureDescription>\n", "version": 1, "location": "file:///service-2/consumption.xml", "contentType": "application/mbms-associated-procedure-description+xml", "validFromSeconds": 1798154700}]', '[{"id": 2, "sdp": "v=0\r\no=- 2 3 IN IP4 127.0.0.1\r\ns=Nachrichten & <Wetter>\r\nt=4007143560 0\r\na=mbms-mode:broadcast 17671525560592 0\r\na=FEC-declaration:0 encoding-id=1\r\na=FEC-redundancy-level:0 redundancy-level=20\r\na=source-filter: incl IN IP4 * 127.0.0.1\r\na=flute-tsi:4730\r\na=flute-ch:1\r\nm=application 9629 FLUTE/UDP 0\r\nc=IN IP4 239.199.18.121/1\r\nb=AS:125\r\na=FEC:0\r\n", "profile": "3gpp", "procedures": {"fileRepair": {"serviceUris": ["http://127.0.0.1:34213/repair/2"], "offsetSeconds": 1, "randomPeriodSeconds": 10}, "receptionReport": {"reportType": "RAck", "serviceUris": ["http://127.0.0.1:34213/reports/reception/2"], "offsetSeconds": 1, "samplePercent": 100, "randomPeriodSeconds": 10, "forceTimeIndependence": false}}, "stopSeconds": null, "serviceAreas": [1], "startSeconds": 1798154760}, {"id": 3, "sdp": "v=0\r\no=- 3 3 IN IP4 127.0.0.1\r\ns=Nachrichten & <Wetter>\r\nt=4007143560 0\r\na=mbms-mode:broadcast 17671542337808 0\r\na=FEC-declaration:0 encoding-id=6\r\na=FEC-redundancy-level:0 redundancy-level=20\r\na=source-filter: incl IN IP4 * 127.0.0.1\r\na=flute-tsi:4731\r\na=flute-ch:1\r\nm=application 9630 FLUTE/UDP 0\r\nc=IN IP4 239.199.18.122/1\r\nb=AS:125\r\na=FEC:0\r\n", "profile": "3gpp", "procedures": {"fileRepair": {"serviceUris": ["http://127.0.0.1:34213/repair/3"], "offsetSeconds": 1, "randomPeriodSeconds": 10}}, "stopSeconds": null, "serviceAreas": [1], "startSeconds": 1798154760}]', false);
INSERT INTO public.announcements VALUES (3, 6, 1798156800000, true, false, 0, 1798200000, '[{"text": "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<bundleDescription xmlns=\"urn:3GPP:metadata:2022:MBS:userServiceDescription\" xmlns:sd=\"urn:3gpp:metadata:2022:MBS:scheduleDescription\">\n<userServiceDescription serviceId=\"urn:uuid:ae711541-ef99-42f4-8780-d07a9d469b70\" serviceClass=\"urn:bmsc:class:general\">\n<distributionSessionDescription conformanceProfile=\"urn:3GPP:26517:17:baseline\" sessionDescriptionURI=\"http://127.0.0.1:34213/announcement/mbs/3/session-4.sdp\" objectRepairParametersURI=\"http://127.0.0.1:34213/announcement/mbs/3/session-4-repair.xml\"/>\n<availabilityInfo>\n<infoBinding>\n<radioFrequency>368500</radioFrequency>\n</infoBinding>\n</availabilityInfo>\n<sd:scheduleDescription scheduleDescriptionURI=\"http://127.0.0.1:34213/announcement/mbs/3/schedule.xml\"/>\n</userServiceDescription>\n</bundleDescription>\n", "version": 1, "location": "http://127.0.0.1:34213/announcement/mbs/3/usd.xml", "contentType": "application/mbs-user-service-description+xml", "validFromSeconds": 1798154701}, {"text": "[{\"serviceId\":\"urn:uuid:ae711541-ef99-42f4-8780-d07a9d469b70\",\"distributionSessionDescription\":{\"distributionMethod\":\"OBJECT\",\"conformanceProfile\":\"urn:3GPP:26517:17:baseline\",\"sessionDescriptionLocator\":\"http://127.0.0.1:34213/announcement/mbs/3/session-4.sdp\",\"objectRepairParameters\":{\"postObjectRepair\":{\"serviceLocators\":[\"http://127.0.0.1:34213/repair/4\"],\"offsetTime\":1,\"randomTimePeriod\":10}}},\"scheduleDescription\":[{\"serviceId\":\"urn:uuid:ae711541-ef99-42f4-8780-d07a9d469b70\",\"serviceClass\":\"urn:bmsc:class:general\",\"sessionSchedule\":[{\"start\":\"2026-12-24T23:26:00Z\",\"stop\":\"2099-12-31T23:59:59Z\",\"index\":40000}]}],\"availabilityInfo\":[{\"radioFrequency\":[368500]}]}]\n", "version": 2, "location": "http://127.0.0.1:34213/announcement/mbs/3/usd.json", "contentType": "application/mbs-user-service-descriptions+json", "validFromSeconds": 1798154701}, {"text": "v=0\r\no=- 4 3 IN IP4 127.0.0.1\r\ns=urn:uuid:ae711541-ef99-42f4-8780-d07a9d469b70\r\nt=4007143560 0\r\na=mbs-servicetype:broadcast 17671559115024\r\na=FEC-declaration:0 encoding-id=1\r\na=FEC-redundancy-level:0 redundancy-level=20\r\na=source-filter: incl IN IP4 * 127.0.0.1\r\na=flute-tsi:4732\r\na=flute-ch:1\r\nm=application 9631 FLUTE/UDP 0\r\nc=IN IP4 239.199.18.123/1\r\nb=AS:125\r\na=FEC:0\r\n", "version": 2, "location": "http://127.0.0.1:34213/announcement/mbs/3/session-4.sdp", "contentType": "application/sdp", "validFromSeconds": 1798154701}, {"text": "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<associatedProcedureDescription xmlns=\"urn:3gpp:metadata:2022:MBS:associatedProcedure\">\n<postFileRepair offsetTime=\"1\" randomTimePeriod=\"10\">\n<serviceURI>http://127.0.0.1:34213/repair/4</serviceURI>\n</postFileRepair>\n</associatedProcedureDescription>\n", "version": 1, "location": "http://127.0.0.1:34213/announcement/mbs/3/session-4-repair.xml", "contentType": "application/mbs-object-repair-parameters+xml", "validFromSeconds": 1798154701}, {"text": "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<scheduleDescription xmlns=\"urn:3gpp:metadata:2022:MBS:scheduleDescription\">\n<serviceSchedule serviceId=\"urn:uuid:ae711541-ef99-42f4-8780-d07a9d469b70\" serviceClass=\"urn:bmsc:class:general\">\n<sessionSchedule sessionDescriptionURI=\"http://127.0.0.1:34213/announcement/mbs/3/session-4.sdp\">\n<start>2026-12-24T23:26:00Z</start>\n<stop>2099-12-31T23:59:59Z</stop>\n<index>40000</index>\n</sessionSchedule>\n</serviceSchedule>\n</scheduleDescription>\n", "version": 2, "location": "http://127.0.0.1:34213/announcement/mbs/3/schedule.xml", "contentType": "application/mbms-schedule+xml", "validFromSeconds": 1798154701}]', '[{"id": 4, "mbs": {"method": "OBJECT", "schedule": {"sessions": [{"index": 0, "stopSeconds": null, "startSeconds": 1798154760}], "overrides": []}, "availability": {"frequencies": [368500], "trackingAreas": []}}, "sdp": "v=0\r\no=- 4 3 IN IP4 127.0.0.1\r\ns=urn:uuid:ae711541-ef99-42f4-8780-d07a9d469b70\r\nt=4007143560 0\r\na=mbs-servicetype:broadcast 17671559115024\r\na=FEC-declaration:0 encoding-id=1\r\na=FEC-redundancy-level:0 redundancy-level=20\r\na=source-filter: incl IN IP4 * 127.0.0.1\r\na=flute-tsi:4732\r\na=flute-ch:1\r\nm=application 9631 FLUTE/UDP 0\r\nc=IN IP4 239.199.18.123/1\r\nb=AS:125\r\na=FEC:0\r\n", "profile": "3gpp", "procedures": {"fileRepair": {"serviceUris": ["http://127.0.0.1:34213/repair/4"], "offsetSeconds": 1, "randomPeriodSeconds": 10}}, "stopSeconds": null, "serviceAreas": [1], "startSeconds": 1798154760}]', true);
INSERT INTO public.announcements VALUES (5, 11, 1798156800000, false, false, 0, 1798200000, '[{"text": "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<bundleDescription xmlns=\"urn:3GPP:metadata:2022:MBS:userServiceDescription\" xmlns:sd=\"urn:3gpp:metadata:2022:MBS:scheduleDescription\">\n<userServiceDescription serviceId=\"urn:uuid:60127103-c925-46af-ac9e-e58f03f0ab7e\" serviceClass=\"urn:bmsc:class:general\">\n<distributionSessionDescription conformanceProfile=\"urn:3GPP:26517:17:baseline\" sessionDescriptionURI=\"http://127.0.0.1:34213/announcement/mbs/5/session-12.sdp\" objectRepairParametersURI=\"http://127.0.0.1:34213/announcement/mbs/5/session-12-repair.xml\"/>\n<availabilityInfo>\n<infoBinding>\n<radioFrequency>368500</radioFrequency>\n</infoBinding>\n</availabilityInfo>\n<sd:scheduleDescription scheduleDescriptionURI=\"http://127.0.0.1:34213/announcement/mbs/5/schedule.xml\"/>\n</userServiceDescription>\n</bundleDescription>\n", "version": 1, "location": "http://127.0.0.1:34213/announcement/mbs/5/usd.xml", "contentType": "application/mbs-user-service-description+xml", "validFromSeconds": 1798154709}, {"text": "[{\"serviceId\":\"urn:uuid:60127103-c925-46af-ac9e-e58f03f0ab7e\",\"distributionSessionDescription\":{\"distributionMethod\":\"OBJECT\",\"conformanceProfile\":\"urn:3GPP:26517:17:baseline\",\"sessionDescriptionLocator\":\"http://127.0.0.1:34213/announcement/mbs/5/session-12.sdp\",\"objectRepairParameters\":{\"postObjectRepair\":{\"serviceLocators\":[\"http://127.0.0.1:34213/repair/12\"],\"offsetTime\":1,\"randomTimePeriod\":10}}},\"scheduleDescription\":[{\"serviceId\":\"urn:uuid:60127103-c925-46af-ac9e-e58f03f0ab7e\",\"serviceClass\":\"urn:bmsc:class:general\",\"sessionSchedule\":[{\"start\":\"2026-12-24T23:26:09Z\",\"stop\":\"2099-12-31T23:59:59Z\",\"index\":120000}]}],\"availabilityInfo\":[{\"radioFrequency\":[368500]}]}]\n", "version": 1, "location": "http://127.0.0.1:34213/announcement/mbs/5/usd.json", "contentType": "application/mbs-user-service-descriptions+json", "validFromSeconds": 1798154709}, {"text": "v=0\r\no=- 12 2 IN IP4 127.0.0.1\r\ns=urn:uuid:60127103-c925-46af-ac9e-e58f03f0ab7e\r\nt=4007143569 0\r\na=mbs-servicetype:broadcast 17671693332752\r\na=FEC-declaration:0 encoding-id=0\r\na=source-filter: incl IN IP4 * 127.0.0.1\r\na=flute-tsi:4740\r\na=flute-ch:1\r\nm=application 9639 FLUTE/UDP 0\r\nc=IN IP4 239.199.18.131/1\r\nb=AS:1000\r\na=FEC:0\r\n", "version": 1, "location": "http://127.0.0.1:34213/announcement/mbs/5/session-12.sdp", "contentType": "application/sdp", "validFromSeconds": 1798154709}, {"text": "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<associatedProcedureDescription xmlns=\"urn:3gpp:metadata:2022:MBS:associatedProcedure\">\n<postFileRepair offsetTime=\"1\" randomTimePeriod=\"10\">\n<serviceURI>http://127.0.0.1:34213/repair/12</serviceURI>\n</postFileRepair>\n</associatedProcedureDescription>\n", "version": 1, "location": "http://127.0.0.1:34213/announcement/mbs/5/session-12-repair.xml", "contentType": "application/mbs-object-repair-parameters+xml", "validFromSeconds": 1798154709}, {"text": "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<scheduleDescription xmlns=\"urn:3gpp:metadata:2022:MBS:scheduleDescription\">\n<serviceSchedule serviceId=\"urn:uuid:60127103-c925-46af-ac9e-e58f03f0ab7e\" serviceClass=\"urn:bmsc:class:general\">\n<sessionSchedule sessionDescriptionURI=\"http://127.0.0.1:34213/announcement/mbs/5/session-12.sdp\">\n<start>2026-12-24T23:26:09Z</start>\n<stop>2099-12-31T23:59:59Z</stop>\n<index>120000</index>\n</sessionSchedule>\n</serviceSchedule>\n</scheduleDescription>\n", "version": 1, "location": "http://127.0.0.1:34213/announcement/mbs/5/schedule.xml", "contentType": "application/mbms-schedule+xml", "validFromSeconds": 1798154709}]', '[{"id": 12, "mbs": {"method": "OBJECT", "schedule": {"sessions": [{"index": 0, "stopSeconds": null, "startSeconds": 1798154769}], "overrides": []}, "availability": {"frequencies": [368500], "trackingAreas": []}}, "sdp": "v=0\r\no=- 12 2 IN IP4 127.0.0.1\r\ns=urn:uuid:60127103-c925-46af-ac9e-e58f03f0ab7e\r\nt=4007143569 0\r\na=mbs-servicetype:broadcast 17671693332752\r\na=FEC-declaration:0 encoding-id=0\r\na=source-filter: incl IN IP4 * 127.0.0.1\r\na=flute-tsi:4740\r\na=flute-ch:1\r\nm=application 9639 FLUTE/UDP 0\r\nc=IN IP4 239.199.18.131/1\r\nb=AS:1000\r\na=FEC:0\r\n", "profile": "3gpp", "procedures": {"fileRepair": {"serviceUris": ["http://127.0.0.1:34213/repair/12"], "offsetSeconds": 1, "randomPeriodSeconds": 10}}, "stopSeconds": null, "serviceAreas": [1], "startSeconds": 1798154769, "bearerInactive": true}]', true);
INSERT INTO public.announcements VALUES (4, 10, 1798156800000, true, false, 1, 1798200000, '[{"text": "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<bundleDescription xmlns=\"urn:3GPP:metadata:2005:MBMS:userServiceDescription\" xmlns:sv=\"urn:3gpp:metadata:2009:MBMS:schemaVersion\" xmlns:r7=\"urn:3GPP:metadata:2007:MBMS:userServiceDescription\" xmlns:r9=\"urn:3GPP:metadata:2009:MBMS:userServiceDescription\" xmlns:r12=\"urn:3GPP:metadata:2013:MBMS:userServiceDescription\">\n<userServiceDescription serviceId=\"urn:uuid:7b3b250e-7d3a-4834-9430-397b6372a5c3\" r7:serviceClass=\"urn:example:stored\">\n<requiredCapabilities>\n<feature>23</feature>\n</requiredCapabilities>\n<deliveryMethod sessionDescriptionURI=\"file:///service-4/session-5.sdp\" associatedProcedureDescriptionURI=\"file:///service-4/session-5-procedures.xml\">\n<sv:delimiter>0</sv:delimiter>\n<r12:serviceArea>1</r12:serviceArea>\n<sv:delimiter>0</sv:delimiter>\n<sv:delimiter>0</sv:delimiter>\n</deliveryMethod>\n<deliveryMethod sessionDescriptionURI=\"file:///service-4/session-6.sdp\" associatedProcedureDescriptionURI=\"file:///service-4/session-6-procedures.xml\">\n<sv:delimiter>0</sv:delimiter>\n<r12:broadcastAppService>\n<r12:basePattern>http://live.example/</r12:basePattern>\n<r12:serviceArea>1</r12:serviceArea>\n</r12:broadcastAppService>\n<r12:serviceArea>1</r12:serviceArea>\n<sv:delimiter>0</sv:delimiter>\n<sv:delimiter>0</sv:delimiter>\n</deliveryMethod>\n<deliveryMethod sessionDescriptionURI=\"file:///service-4/session-7.sdp\" associatedProcedureDescriptionURI=\"file:///service-4/session-7-procedures.xml\">\n<sv:delimiter>0</sv:delimiter>\n<r12:broadcastAppService>\n<r12:basePattern>https://live.example/</r12:basePattern>\n<r12:serviceArea>1</r12:serviceArea>\n</r12:broadcastAppService>\n<r12:serviceArea>1</r12:serviceArea>\n<sv:delimiter>0</sv:delimiter>\n<sv:delimiter>0</sv:delimiter>\n</deliveryMethod>\n<deliveryMethod sessionDescriptionURI=\"file:///service-4/session-9.sdp\">\n<sv:delimiter>0</sv:delimiter>\n<r12:serviceArea>1</r12:serviceArea>\n<sv:delimiter>0</sv:delimiter>\n<sv:delimiter>0</sv:delimiter>\n</deliveryMethod>\n<r9:mediaPresentationDescription>\n<r9:mpdURI>http://live.example/a.mpd</r9:mpdURI>\n</r9:mediaPresentationDescription>\n<r9:schedule>\n<r9:scheduleDescriptionURI>file:///service-4/schedule.xml</r9:scheduleDescriptionURI>\n</r9:schedule>\n<sv:delimiter>0</sv:delimiter>\n<r12:appService appServiceDescriptionURI=\"http://live.example/a.mpd\" mimeType=\"application/dash+xml\"/>\n<sv:delimiter>0</sv:delimiter>\n<sv:delimiter>0</sv:delimiter>\n<r12:appService appServiceDescriptionURI=\"https://live.example/a.m3u8\" mimeType=\"application/vnd.apple.mpegurl\"/>\n<sv:delimiter>0</sv:delimiter>\n</userServiceDescription>\n<sv:schemaVersion>6</sv:schemaVersion>\n</bundleDescription>\n", "version": 4, "location": "file:///service-4/usd.xml", "contentType": "application/mbms-user-service-description+xml", "validFromSeconds": 1798154709}, {"text": "v=0\r\no=- 5 2 IN IP4 127.0.0.1\r\ns=urn:uuid:7b3b250e-7d3a-4834-9430-397b6372a5c3\r\nt=6208988800 6208992400\r\na=mbms-mode:broadcast 17671575892240 0\r\na=FEC-declaration:0 encoding-id=1\r\na=FEC-redundancy-level:0 redundancy-level=20\r\na=source-filter: incl IN IP4 * 127.0.0.1\r\na=flute-tsi:4733\r\na=flute-ch:1\r\nm=application 9632 FLUTE/UDP 0\r\nc=IN IP4 239.199.18.124/1\r\nb=AS:12416\r\na=FEC:0\r\n", "version": 1, "location": "file:///service-4/session-5.sdp", "contentType": "application/sdp", "validFromSeconds": 1798154703}, {"text": "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<associatedProcedureDescription xmlns=\"urn:3gpp:metadata:2005:MBMS:associatedProcedure\" xmlns:sv=\"urn:3gpp:metadata:2009:MBMS:schemaVersion\">\n<postFileRepair offsetTime=\"1\" randomTimePeriod=\"10\">\n<serviceURI>http://127.0.0.1:34213/repair/5</serviceURI>\n</postFileRepair>\n<sv:schemaVersion>2</sv:schemaVersion>\n<sv:delimiter>0</sv:delimiter>\n</associatedProcedureDescription>\n", "version": 1, "location": "file:///service-4/session-5-procedures.xml", "contentType": "application/mbms-associated-procedure-description+xml", "validFromSeconds": 1798154703}, {"text": "v=0\r\no=- 6 2 IN IP4 127.0.0.1\r\ns=urn:uuid:7b3b250e-7d3a-4834-9430-397b6372a5c3\r\nt=6208988800 6208992400\r\na=mbms-mode:broadcast 17671592669456 0\r\na=FEC-declaration:0 encoding-id=1\r\na=FEC-redundancy-level:0 redundancy-level=20\r\na=source-filter: incl IN IP4 * 127.0.0.1\r\na=flute-tsi:4734\r\na=flute-ch:1\r\nm=application 9633 FLUTE/UDP 0\r\nc=IN IP4 239.199.18.125/1\r\nb=AS:12416\r\na=FEC:0\r\n", "version": 1, "location": "file:///service-4/session-6.sdp", "contentType": "application/sdp", "validFromSeconds": 1798154703}, {"text": "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<associatedProcedureDescription xmlns=\"urn:3gpp:metadata:2005:MBMS:associatedProcedure\" xmlns:sv=\"urn:3gpp:metadata:2009:MBMS:schemaVersion\">\n<postFileRepair offsetTime=\"0\" randomTimePeriod=\"1\">\n<serviceURI>http://127.0.0.1:34213/repair/6</serviceURI>\n</postFileRepair>\n<sv:schemaVersion>2</sv:schemaVersion>\n<sv:delimiter>0</sv:delimiter>\n</associatedProcedureDescription>\n", "version": 1, "location": "file:///service-4/session-6-procedures.xml", "contentType": "application/mbms-associated-procedure-description+xml", "validFromSeconds": 1798154703}, {"text": "v=0\r\no=- 7 2 IN IP4 127.0.0.1\r\ns=urn:uuid:7b3b250e-7d3a-4834-9430-397b6372a5c3\r\nt=6208988800 6208992400\r\na=mbms-mode:broadcast 17671609446672 0\r\na=FEC-declaration:0 encoding-id=1\r\na=FEC-redundancy-level:0 redundancy-level=20\r\na=source-filter: incl IN IP4 * 127.0.0.1\r\na=flute-tsi:4735\r\na=flute-ch:1\r\nm=application 9634 FLUTE/UDP 0\r\nc=IN IP4 239.199.18.126/1\r\nb=AS:12416\r\na=FEC:0\r\n", "version": 1, "location": "file:///service-4/session-7.sdp", "contentType": "application/sdp", "validFromSeconds": 1798154703}, {"text": "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<associatedProcedureDescription xmlns=\"urn:3gpp:metadata:2005:MBMS:associatedProcedure\" xmlns:sv=\"urn:3gpp:metadata:2009:MBMS:schemaVersion\">\n<postFileRepair offsetTime=\"0\" randomTimePeriod=\"1\">\n<serviceURI>http://127.0.0.1:34213/repair/7</serviceURI>\n</postFileRepair>\n<sv:schemaVersion>2</sv:schemaVersion>\n<sv:delimiter>0</sv:delimiter>\n</associatedProcedureDescription>\n", "version": 1, "location": "file:///service-4/session-7-procedures.xml", "contentType": "application/mbms-associated-procedure-description+xml", "validFromSeconds": 1798154703}, {"text": "v=0\r\no=- 9 2 IN IP4 127.0.0.1\r\ns=Data\r\nc=IN IP4 239.199.18.128/1\r\nb=AS:10292\r\nt=6208988800 6208992400\r\na=mbms-mode:broadcast 17671643001104 0\r\na=source-filter: incl IN IP4 * 127.0.0.1\r\nm=application 9636 udp *\r\n", "version": 1, "location": "file:///service-4/session-9.sdp", "contentType": "application/sdp", "validFromSeconds": 1798154704}, {"text": "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<scheduleDescription xmlns=\"urn:3gpp:metadata:2011:MBMS:scheduleDescription\" xmlns:r12=\"urn:3gpp:metadata:2013:MBMS:scheduleDescription\" xmlns:sv=\"urn:3gpp:metadata:2009:MBMS:schemaVersion\">\n<sv:schemaVersion>3</sv:schemaVersion>\n<serviceSchedule serviceId=\"urn:uuid:7b3b250e-7d3a-4834-9430-397b6372a5c3\">\n<sessionSchedule r12:sessionDescriptionURI=\"file:///service-4/session-5.sdp\">\n<start>2096-10-02T07:06:40Z</start>\n<stop>2096-10-02T08:06:40Z</stop>\n<index>5</index>\n<sv:delimiter>0</sv:delimiter>\n<sv:delimiter>0</sv:delimiter>\n</sessionSchedule>\n<sessionSchedule r12:sessionDescriptionURI=\"file:///service-4/session-6.sdp\">\n<start>2096-10-02T07:06:40Z</start>\n<stop>2096-10-02T08:06:40Z</stop>\n<index>6</index>\n<sv:delimiter>0</sv:delimiter>\n<sv:delimiter>0</sv:delimiter>\n</sessionSchedule>\n<sessionSchedule r12:sessionDescriptionURI=\"file:///service-4/session-7.sdp\">\n<start>2096-10-02T07:06:40Z</start>\n<stop>2096-10-02T08:06:40Z</stop>\n<index>7</index>\n<sv:delimiter>0</sv:delimiter>\n<sv:delimiter>0</sv:delimiter>\n</sessionSchedule>\n<sessionSchedule r12:sessionDescriptionURI=\"file:///service-4/session-9.sdp\">\n<start>2096-10-02T07:06:40Z</start>\n<stop>2096-10-02T08:06:40Z</stop>\n<index>9</index>\n<sv:delimiter>0</sv:delimiter>\n<sv:delimiter>0</sv:delimiter>\n</sessionSchedule>\n</serviceSchedule>\n</scheduleDescription>\n", "version": 4, "location": "file:///service-4/schedule.xml", "contentType": "application/mbms-schedule+xml", "validFromSeconds": 1798154709}]', '[{"id": 5, "sdp": "v=0\r\no=- 5 2 IN IP4 127.0.0.1\r\ns=urn:uuid:7b3b250e-7d3a-4834-9430-397b6372a5c3\r\nt=6208988800 6208992400\r\na=mbms-mode:broadcast 17671575892240 0\r\na=FEC-declaration:0 encoding-id=1\r\na=FEC-redundancy-level:0 redundancy-level=20\r\na=source-filter: incl IN IP4 * 127.0.0.1\r\na=flute-tsi:4733\r\na=flute-ch:1\r\nm=application 9632 FLUTE/UDP 0\r\nc=IN IP4 239.199.18.124/1\r\nb=AS:12416\r\na=FEC:0\r\n", "profile": "3gpp", "procedures": {"fileRepair": {"serviceUris": ["http://127.0.0.1:34213/repair/5"], "offsetSeconds": 1, "randomPeriodSeconds": 10}}, "stopSeconds": 4000003600, "serviceAreas": [1], "startSeconds": 4000000000}, {"id": 6, "sdp": "v=0\r\no=- 6 2 IN IP4 127.0.0.1\r\ns=urn:uuid:7b3b250e-7d3a-4834-9430-397b6372a5c3\r\nt=6208988800 6208992400\r\na=mbms-mode:broadcast 17671592669456 0\r\na=FEC-declaration:0 encoding-id=1\r\na=FEC-redundancy-level:0 redundancy-level=20\r\na=source-filter: incl IN IP4 * 127.0.0.1\r\na=flute-tsi:4734\r\na=flute-ch:1\r\nm=application 9633 FLUTE/UDP 0\r\nc=IN IP4 239.199.18.125/1\r\nb=AS:12416\r\na=FEC:0\r\n", "profile": "3gpp", "procedures": {"fileRepair": {"serviceUris": ["http://127.0.0.1:34213/repair/6"], "offsetSeconds": 0, "randomPeriodSeconds": 1}}, "application": {"entryPoints": [{"uri": "http://live.example/a.mpd", "mimeType": "application/dash+xml"}], "unicastPatterns": [], "identicalContent": [], "broadcastPatterns": ["http://live.example/"], "alternativeContent": []}, "stopSeconds": 4000003600, "serviceAreas": [1], "startSeconds": 4000000000}, {"id": 7, "sdp": "v=0\r\no=- 7 2 IN IP4 127.0.0.1\r\ns=urn:uuid:7b3b250e-7d3a-4834-9430-397b6372a5c3\r\nt=6208988800 6208992400\r\na=mbms-mode:broadcast 17671609446672 0\r\na=FEC-declaration:0 encoding-id=1\r\na=FEC-redundancy-level:0 redundancy-level=20\r\na=source-filter: incl IN IP4 * 127.0.0.1\r\na=flute-tsi:4735\r\na=flute-ch:1\r\nm=application 9634 FLUTE/UDP 0\r\nc=IN IP4 239.199.18.126/1\r\nb=AS:12416\r\na=FEC:0\r\n", "profile": "3gpp", "procedures": {"fileRepair": {"serviceUris": ["http://127.0.0.1:34213/repair/7"], "offsetSeconds": 0, "randomPeriodSeconds": 1}}, "application": {"entryPoints": [{"uri": "https://live.example/a.m3u8", "mimeType": "application/vnd.apple.mpegurl"}], "unicastPatterns": [], "identicalContent": [], "broadcastPatterns": ["https://live.example/"], "alternativeContent": []}, "stopSeconds": 4000003600, "serviceAreas": [1], "startSeconds": 4000000000}, {"id": 9, "sdp": "v=0\r\no=- 9 2 IN IP4 127.0.0.1\r\ns=Data\r\nc=IN IP4 239.199.18.128/1\r\nb=AS:10292\r\nt=6208988800 6208992400\r\na=mbms-mode:broadcast 17671643001104 0\r\na=source-filter: incl IN IP4 * 127.0.0.1\r\nm=application 9636 udp *\r\n", "profile": "3gpp", "procedures": {}, "stopSeconds": 4000003600, "transparent": true, "serviceAreas": [1], "startSeconds": 4000000000}]', false);
INSERT INTO public.areas VALUES ('default', '{"sais": [1], "cells": [], "reserved-kbps": 0}');
INSERT INTO public.areas VALUES ('Zürich', '{"sais": [50, 51], "cells": ["00F110A1"], "capacity-kbps": 20000, "reserved-kbps": 4000}');
INSERT INTO public.authorizations VALUES (2, '{"cuts": [], "stop": 4000003600, "start": 4000000000, "bitrate": 3000, "granted": {"sais": [50, 51], "stop": 4000003600, "start": 4000000000, "bitrate": 3000, "services": 2}, "services": 2, "geographical-area": ["Zürich"]}');
INSERT INTO public.bearers VALUES (1, 2, '239.199.18.120', 9628, '10127800F110', NULL, '{"geographical-area": ["Zürich"], "max-ingest-bitrate": 500}', '{50,51}', 500, 621, 621, NULL, NULL, NULL);
INSERT INTO public.bearers VALUES (5, 1, '239.199.18.124', 9632, '10127C00F110', NULL, '{"geographical-area": [], "max-ingest-bitrate": 0}', '{1}', 10000, 12416, 12416, NULL, NULL, NULL);
INSERT INTO public.bearers VALUES (6, 1, '239.199.18.125', 9633, '10127D00F110', NULL, '{"geographical-area": [], "max-ingest-bitrate": 0}', '{1}', 10000, 12416, 12416, NULL, NULL, NULL);
INSERT INTO public.bearers VALUES (7, 1, '239.199.18.126', 9634, '10127E00F110', NULL, '{"geographical-area": [], "max-ingest-bitrate": 0}', '{1}', 10000, 12416, 12416, NULL, NULL, NULL);
INSERT INTO public.bearers VALUES (8, 1, '239.199.18.127', 9634, '10127F00F110', NULL, '{"geographical-area": [], "max-ingest-bitrate": 0}', '{1}', 10000, 10303, 10303, NULL, NULL, NULL);
INSERT INTO public.bearers VALUES (9, 1, '239.199.18.128', 9636, '10128000F110', NULL, '{"geographical-area": [], "max-ingest-bitrate": 0}', '{1}', 10000, 10292, 10292, NULL, NULL, NULL);
INSERT INTO public.bearers VALUES (10, 1, '239.199.18.129', 9637, '10128100F110', NULL, '{"geographical-area": [], "max-ingest-bitrate": 0}', '{1}', 10000, 12416, 12416, NULL, NULL, NULL);
INSERT INTO public.bearers VALUES (12, 1, '239.199.18.131', 9639, '10128300F110', NULL, '{"geographical-area": [], "max-ingest-bitrate": 0}', '{1}', 966, 1000, 1000, NULL, NULL, NULL);
INSERT INTO public.bearers VALUES (2, 1, '239.199.18.121', 9629, '10127900F110', NULL, '{"geographical-area": [], "max-ingest-bitrate": 100}', '{1}', 100, 125, 125, NULL, NULL, NULL);
INSERT INTO public.bearers VALUES (3, 1, '239.199.18.122', 9630, '10127A00F110', NULL, '{"geographical-area": [], "max-ingest-bitrate": 100}', '{1}', 100, 125, 125, NULL, NULL, NULL);
INSERT INTO public.bearers VALUES (4, 1, '239.199.18.123', 9631, '10127B00F110', NULL, '{"geographical-area": [], "max-ingest-bitrate": 100}', '{1}', 100, 125, 125, NULL, NULL, NULL);
INSERT INTO public.bearers VALUES (11, 1, '239.199.18.130', 9638, '10128200F110', NULL, '{"geographical-area": [], "max-ingest-bitrate": 0}', '{1}', 10000, 12416, 12416, NULL, NULL, NULL);
INSERT INTO public.certificates VALUES ('4a31d3b09441402abffb47e69556092731db6eb58ec054a25ace1b9424e80165', 2, 'ingest-only', 'CN=provider-1', 1798068359000, 1869002759000);
INSERT INTO public.console_links VALUES ('a077a2300f3bbdd269601ce0367d59dcaedb927304756e56a2e3c74151214568', '815679c36722e6a6e119acaab8d7d5e450af7801142df32f1739c3b4d4c05d38', 1798155658270);
INSERT INTO public.consumers VALUES (2, 'hKUWhBuneltGSN4s0N/LMOpG27Q=', NULL, 1798154762, 1798161972346);
INSERT INTO public.dist_sessions VALUES (12, '{"established": false, "distSessionId": "stored"}');
INSERT INTO public.files VALUES (4, 2, 'folder', 'été', 'https://127.0.0.1:44309/push/2/%C3%A9t%C3%A9', 'https://127.0.0.1:44309/push/2/%C3%A9t%C3%A9', NULL, 3, NULL, 'sent', NULL, NULL, NULL, 0, NULL, '{}', 0, 1798154762130, NULL, NULL, NULL, 1, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.files VALUES (11, 6, 'source', 'http://live.example/a.mpd', 'http://live.example/a.mpd', 'http://live.example/a.mpd', NULL, 10, NULL, 'fetch failed', 'http://live.example/a.mpd cannot be fetched: getaddrinfo EAI_AGAIN live.example.', 1798154770651, NULL, 3, NULL, '{}', 0, 1798154763549, NULL, NULL, NULL, 1, 0, NULL, NULL, NULL, '{"role": "source", "aired": false, "fault": 0, "track": "dash"}', NULL, NULL, NULL);
INSERT INTO public.files VALUES (12, 7, 'presentation', '', '', '', NULL, 11, NULL, 'pending', NULL, 1798154776807, NULL, 0, NULL, '{}', 0, NULL, NULL, NULL, NULL, 1, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.files VALUES (1, 1, 'listed', 'https://cdn.example/a.bin', 'https://cdn.example/a.bin', 'https://cdn.example/a.bin', '{"file-url": "https://cdn.example/a.bin"}', 0, NULL, 'fetch failed', 'The fetch failed: getaddrinfo EAI_AGAIN cdn.example.', 1798154775677, NULL, 4, NULL, '{}', 0, NULL, NULL, NULL, NULL, 3, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.files VALUES (6, 4, 'pushed', '5g.txt', 'https://127.0.0.1:44309/push/4/5g.txt', 'http://files.example/5g.txt', NULL, 5, NULL, 'transmitting', NULL, NULL, NULL, 0, 1798154764196, '{}', 1, 1798154762196, 'text/plain', '{"md5": "KtIOc7lmh4ZR6DBkk1ja9w==", "hash": "432cfc672b992510b4a1a6d435c6b75c4744f9d5dd390c46c164186e9ee4f68d", "size": 960}', NULL, 1, 31, 1798154770119, 1, 'f2d4f53d8d526b87f27c3afcb2d835175575cb13', NULL, NULL, NULL, NULL);
INSERT INTO public.files VALUES (2, 3, 'listed', 'http://127.0.0.1:33827/pulled.txt', 'http://127.0.0.1:33827/pulled.txt', 'http://127.0.0.1:33827/pulled.txt', '{"file-url": "http://127.0.0.1:33827/pulled.txt"}', 0, NULL, 'sent', NULL, NULL, NULL, 0, 1798154762667, '{"If-None-Match": "\"d988d3fb83c427c28ff1ce01b818421689ebdc50\""}', 1, 1798154760818, 'text/plain', '{"md5": "7zAaudbqC3p/XP1lldY4Jw==", "hash": "55b7004b7859f0a240d341e69e7cc7c5dbcbc1f4391da4feeb7aeefe62156c24", "size": 1120}', NULL, 1, 10, 1798154770170, 1, 'd87e1329ab6105b00477e6a664e1eb4b2feab0c0', NULL, NULL, NULL, NULL);
INSERT INTO public.files VALUES (8, 5, 'folder', 'a folder', 'https://127.0.0.1:44309/push/5/a%20folder', 'https://127.0.0.1:44309/push/5/a%20folder', NULL, 7, NULL, 'sent', NULL, NULL, NULL, 0, NULL, '{}', 0, 1798154763364, NULL, NULL, NULL, 1, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.files VALUES (7, 5, 'pushed', 'waits.txt', 'https://127.0.0.1:44309/push/5/waits.txt', 'http://files.example/waits.txt', NULL, 6, NULL, 'prepared', NULL, NULL, NULL, 0, 1798154765284, '{}', 1, 1798154763284, 'text/plain', '{"md5": "Wgjbs3FonVaIt1ToXDexoA==", "hash": "ab185c3efce974b5bff972e5bf52e0eb9534d533ab7ee2389e4a7040d8c3d61b", "size": 1080}', NULL, 1, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.files VALUES (9, 5, 'pushed', 'a folder/waits too.txt', 'https://127.0.0.1:44309/push/5/a%20folder/waits%20too.txt', 'http://files.example/a%20folder/waits%20too.txt', NULL, 8, NULL, 'prepared', NULL, NULL, NULL, 0, 1798154765364, '{}', 1, 1798154763364, 'text/plain', '{"md5": "/p2nfB+R1zhcGOa29fU7bQ==", "hash": "e29e57d14e9f9fab8a25a7e413ffcace9051f018e19215cacea86e970fee854f", "size": 1600}', NULL, 1, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.files VALUES (10, 6, 'presentation', '', '', '', NULL, 9, NULL, 'pending', NULL, 1798154776684, NULL, 0, NULL, '{}', 0, NULL, NULL, NULL, NULL, 1, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.files VALUES (13, 7, 'source', 'https://live.example/a.m3u8', 'https://live.example/a.m3u8', 'https://live.example/a.m3u8', NULL, 12, NULL, 'fetch failed', 'https://live.example/a.m3u8 cannot be fetched: getaddrinfo EAI_AGAIN live.example.', 1798154770791, NULL, 3, NULL, '{}', 0, 1798154763624, NULL, NULL, NULL, 1, 0, NULL, NULL, NULL, '{"role": "source", "aired": false, "fault": 0, "track": "hls"}', NULL, NULL, NULL);
INSERT INTO public.files VALUES (3, 2, 'pushed', 'first.txt', 'https://127.0.0.1:44309/push/2/first.txt', 'http://files.example/first.txt', NULL, 2, NULL, 'sent', NULL, NULL, NULL, 0, 1798154764023, '{}', 2, 1798154762023, 'text/plain', '{"md5": "bIbuhqlctDQhA1idczo6JQ==", "hash": "7df8115e44431cb29bf3d5bbafd0aa66ecd81d8ebe1566f429d6e5d596c1ba60", "size": 1080}', '{"md5": "cRbF2GwspMpzgZhQOCElJg==", "hash": "9eb1f1b7d8583021b7a94a35488b43617011abc0f63030d0b1bc0f20ffd606fb", "size": 58}', 1, 14, 1798154769926, 2, '078a0cbbe1bf72e6604bcab9a45edee3e30e48b9', NULL, NULL, NULL, NULL);
INSERT INTO public.files VALUES (5, 2, 'pushed', 'été/second.txt', 'https://127.0.0.1:44309/push/2/%C3%A9t%C3%A9/second.txt', 'http://files.example/%C3%A9t%C3%A9/second.txt', NULL, 4, NULL, 'transmitting', NULL, NULL, NULL, 0, 1798154764130, '{}', 1, 1798154762130, 'text/plain', '{"md5": "6HN/SnYZI9je0yjXUlBDMg==", "hash": "56d82ab1f550f8e75b8e915935de9729cea1decf28012ae8abf94bccd6cc9ee6", "size": 1120}', '{"md5": "PvS+AstQGEy7jPqCVlQrFQ==", "hash": "6323f1d702dd6f972120ce6bb71e9b92b50c3542dbb7ffb065aa1b62270d244f", "size": 59}', 1, 13, 1798154770082, 3, 'c83168d3a47dbef858cc0f21087f6d93fa295b3b', NULL, NULL, NULL, NULL);
INSERT INTO public.flows VALUES ('239.199.18.122', 9630, 4731, 1, 4097);
INSERT INTO public.flows VALUES ('224.0.0.120', 16001, 1, 2, 4097);
INSERT INTO public.flows VALUES ('239.199.18.121', 9629, 4730, 3, 4097);
INSERT INTO public.flows VALUES ('239.199.18.123', 9631, 4732, 1, 4097);
INSERT INTO public.flows VALUES ('239.199.18.130', 9638, 4739, 0, 4097);
INSERT INTO public.flows VALUES ('224.0.0.120', 16001, 0, 8, 4097);
INSERT INTO public.installation VALUES ('a5a677d4-b53f-46f9-981c-27a2cd6ebbac', '{127.0.0.0/8,::1/128}');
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
INSERT INTO public.notifications VALUES (1, 2, 1, 1, 'SessionStateChange', '{"sessionState": "Session Announced"}', 1798154760162, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (2, 2, 1, 1, 'FileFetchError', '{"reason": "The fetch failed: getaddrinfo EAI_AGAIN cdn.example.", "fileUrl": "https://cdn.example/a.bin", "httpErrorCode": 0}', 1798154760466, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (3, 1, 2, 2, 'SessionStateChange', '{"sessionState": "Session Announced"}', 1798154760484, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (4, 2, 1, NULL, 'ServiceAnnouncementChange', '{}', 1798154760404, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (5, 1, 2, 2, 'SessionStateChange', '{"sessionState": "Session Active"}', 1798154760602, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (6, 1, 2, 3, 'SessionStateChange', '{"sessionState": "Session Announced"}', 1798154760667, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (7, 1, 2, 3, 'SessionStateChange', '{"sessionState": "Session Active"}', 1798154760741, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (8, 1, 2, NULL, 'ServiceAnnouncementChange', '{}', 1798154760737, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (9, 1, 2, 3, 'FileReadyForTransmission', '{"fileUrl": "http://127.0.0.1:33827/pulled.txt", "fileSize": 1120, "transmissionSize": 14256}', 1798154760925, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (10, 1, 3, 4, 'SessionStateChange', '{"sessionState": "Session Announced"}', 1798154760834, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (11, 1, 2, 3, 'FileDownloadStarted', '{"fileUrl": "http://127.0.0.1:33827/pulled.txt"}', 1798154761128, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (12, 1, 3, 4, 'SessionStateChange', '{"sessionState": "Session Active"}', 1798154761036, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (13, 1, 2, NULL, 'ServiceAnnouncementChange', '{}', 1798154761121, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (14, 1, 3, NULL, 'ServiceAnnouncementChange', '{}', 1798154761121, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (15, 1, 2, 2, 'FileReadyForTransmission', '{"fileUrl": "https://127.0.0.1:44309/push/2/first.txt", "fileSize": 1440, "transmissionSize": 4301}', 1798154761635, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (16, 1, 3, NULL, 'ServiceAnnouncementChange', '{}', 1798154761568, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (17, 1, 2, 2, 'FileDownloadStarted', '{"fileUrl": "https://127.0.0.1:44309/push/2/first.txt"}', 1798154761763, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (18, 1, 2, 3, 'FileSuccessfullySent', '{"fileUrl": "http://127.0.0.1:33827/pulled.txt"}', 1798154761932, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (19, 1, 2, 2, 'FileSuccessfullySent', '{"fileUrl": "https://127.0.0.1:44309/push/2/first.txt"}', 1798154762047, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (20, 1, 2, NULL, 'ConsumptionReportsAvailable', '{}', 1798154762441, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (21, 1, 2, 2, 'QoEReportAvailable', '{}', 1798154762441, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (22, 1, 2, 2, 'ReceptionReportsAvailable', '{}', 1798154762441, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (23, 1, 2, 2, 'FileReadyForTransmission', '{"fileUrl": "https://127.0.0.1:44309/push/2/first.txt", "fileSize": 1080, "transmissionSize": 4249}', 1798154762477, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (24, 1, 2, 2, 'FileReadyForTransmission', '{"fileUrl": "https://127.0.0.1:44309/push/2/%C3%A9t%C3%A9/second.txt", "fileSize": 1120, "transmissionSize": 4324}', 1798154762500, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (25, 1, 3, 4, 'FileReadyForTransmission', '{"fileUrl": "https://127.0.0.1:44309/push/4/5g.txt", "fileSize": 960, "transmissionSize": 7223}', 1798154762636, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (26, 1, 2, 2, 'FileDownloadStarted', '{"fileUrl": "https://127.0.0.1:44309/push/2/first.txt"}', 1798154762685, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (27, 1, 3, 4, 'FileDownloadStarted', '{"fileUrl": "https://127.0.0.1:44309/push/4/5g.txt"}', 1798154762768, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (28, 1, 2, 2, 'FileSuccessfullySent', '{"fileUrl": "https://127.0.0.1:44309/push/2/first.txt"}', 1798154762911, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (29, 1, 2, 2, 'FileDownloadStarted', '{"fileUrl": "https://127.0.0.1:44309/push/2/%C3%A9t%C3%A9/second.txt"}', 1798154762911, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (30, 1, 4, 5, 'SessionStateChange', '{"sessionState": "Session Announced"}', 1798154763104, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (31, 1, 2, 2, 'FileSuccessfullySent', '{"fileUrl": "https://127.0.0.1:44309/push/2/%C3%A9t%C3%A9/second.txt"}', 1798154763223, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (32, 1, 3, 4, 'FileSuccessfullySent', '{"fileUrl": "https://127.0.0.1:44309/push/4/5g.txt"}', 1798154763272, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (33, 1, 4, NULL, 'ServiceAnnouncementChange', '{}', 1798154763200, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (34, 1, 4, 6, 'SessionStateChange', '{"sessionState": "Session Announced"}', 1798154763440, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (35, 1, 4, 7, 'SessionStateChange', '{"sessionState": "Session Announced"}', 1798154763541, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (36, 1, 4, 8, 'SessionStateChange', '{"sessionState": "Session Announced"}', 1798154763613, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (37, 1, 4, 5, 'FileReadyForTransmission', '{"fileUrl": "https://127.0.0.1:44309/push/5/waits.txt", "fileSize": 1080, "transmissionSize": 7685}', 1798154763650, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (38, 1, 4, 9, 'SessionStateChange', '{"sessionState": "Session Announced"}', 1798154763686, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (39, 1, 4, 5, 'FileReadyForTransmission', '{"fileUrl": "https://127.0.0.1:44309/push/5/a%20folder/waits%20too.txt", "fileSize": 1600, "transmissionSize": 17543}', 1798154763910, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (40, 1, 4, 11, 'SessionStateChange', '{"sessionState": "Session Announced"}', 1798154764157, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (41, 1, 4, NULL, 'ServiceAnnouncementChange', '{}', 1798154763746, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (42, 1, 4, 8, 'SessionBadlyConfigured', '{"reason": "The source failed: getaddrinfo EAI_AGAIN live.example", "badOrMissingParameters": ["streaming-session.sdp-url"]}', 1798154764470, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (43, 1, 4, 11, 'SessionStateChange', '{"sessionState": "Session Active"}', 1798154764350, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (44, 1, 4, NULL, 'ServiceAnnouncementChange', '{}', 1798154764635, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (45, 1, 4, 11, 'SessionStateChange', '{"sessionState": "Session Terminated"}', 1798154769066, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (46, 1, 4, NULL, 'ServiceAnnouncementChange', '{}', 1798154769084, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (47, 1, 5, 12, 'SessionStateChange', '{"sessionState": "Session Announced"}', 1798154769167, NULL, 0, 0, 0);
INSERT INTO public.notifications VALUES (48, 1, 5, NULL, 'ServiceAnnouncementChange', '{}', 1798154769283, NULL, 0, 0, 0);
INSERT INTO public.presentations VALUES (6, NULL, '{"problems": {}}', '{}', 0);
INSERT INTO public.presentations VALUES (7, NULL, '{"problems": {}}', '{}', 0);
INSERT INTO public.providers VALUES (1, 'lab', '{"hosts": ["127.0.0.0/8", "::1/128"], "allow-udp": true, "allow-http": true}');
INSERT INTO public.providers VALUES (2, 'provider-1', '{"areas": ["Zürich"], "hosts": ["cdn.example"], "allow-http": false, "max-services": 5, "storage-bytes": 8589934592}');
INSERT INTO public.report_notices VALUES (2, 2, 'reception', false, 1798154762441);
INSERT INTO public.report_notices VALUES (2, 2, 'qoe', false, 1798154762441);
INSERT INTO public.report_notices VALUES (2, 0, 'consumption', false, 1798154762441);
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
INSERT INTO public.reports OVERRIDING SYSTEM VALUE VALUES (1, 1, 2, 2, '{reception}', 1798154762, 1798154762, 1798154762282, '<?xml version="1.0" encoding="UTF-8"?>
<receptionReport xmlns="urn:3gpp:metadata:2008:MBMS:receptionreport" xmlns:bmsc="urn:bmsc:extensions">
<receptionAcknowledgement>
<fileURI Content-MD5="1B2M2Y8AsgTpgAmY7PhCfg==" bmsc:recovery="broadcast" clientId="&quot;&lt;ü&gt;">http://a.example/1?x=1&amp;y=2</fileURI>
<fileURI bmsc:recovery="fec" sessionId="192.0.2.1:7" deviceId="d">http://a.example/2</fileURI>
<fileURI bmsc:recovery="repair" bmsc:repairBytes="10000">http://a.example/3</fileURI>
</receptionAcknowledgement>
</receptionReport>
');
INSERT INTO public.reports OVERRIDING SYSTEM VALUE VALUES (2, 1, 2, 2, '{qoe,reception}', 1791011200, 1791011260, 1798154762316, '<?xml version="1.0" encoding="UTF-8"?>
<receptionReport xmlns="urn:3gpp:metadata:2008:MBMS:receptionreport" xmlns:bmsc="urn:bmsc:extensions">
<statisticalReport sessionType="download" serviceId="urn:uuid:17e0d558-d308-4583-87f8-c0db50db6642" clientId="c" serviceURI="http://bmsc.example/reports">
<fileURI>http://a.example/1</fileURI>
<fileURI receptionSuccess="false" receivedSymbolsForFailedBlocks="3 4" totalSymbolsForFailedBlocks="9 9">http://a.example/2</fileURI>
<qoeMetrics sessionStartTime="4000000000" sessionStopTime="4000000060" initialBufferingDuration="1.5e-7" numberOfLostObjects="1 0 2" symbolCountUnderrun="{(-1,2)} {}">
<medialevel_qoeMetrics sessionId="192.0.2.1:5050" t="false" framerate="24.5 25.5" codecInfo="H264/90000 ="/>
</qoeMetrics>
</statisticalReport>
</receptionReport>
');
INSERT INTO public.reports OVERRIDING SYSTEM VALUE VALUES (3, 1, 2, NULL, '{consumption}', 1798154762, 1798154762, 1798154762346, '<?xml version="1.0" encoding="UTF-8"?>
<consumptionReport xmlns="urn:3gpp:metadata:2014:MBMS:consumptionreport" xmlns:sv="urn:3gpp:metadata:2009:MBMS:schemaVersion" serviceId="urn:uuid:17e0d558-d308-4583-87f8-c0db50db6642" consumptionType="3" clientId="c">
<locationSAI/>
<sv:schemaVersion>1</sv:schemaVersion>
</consumptionReport>
');
INSERT INTO public.sach VALUES (0, 'multipart/related; boundary="bmsc-1ae9a0cf57e7a7a7e3d361f864bc0c91"; type="application/mbms-envelope+xml"', '{"md5": "LYYxlbRKKxijMblVBNKa0g==", "hash": "0f40ab2e80c41a0837d952e2377f09d52d2382d4d8871ad65f2f684b2a4db461", "size": 22479}', '{"md5": "M5sfXGb6Sc0hwuaG4buygg==", "hash": "c04658781c373215b8e1ba3ad23f284abd92ec8f5d4ad6a966acda58a58697d2", "size": 2394}', false, 8, '224.0.0.120 16001 0 1472 0f40ab2e80c41a0837d952e2377f09d52d2382d4d8871ad65f2f684b2a4db461', NULL, NULL);
INSERT INTO public.sach VALUES (-1, 'multipart/related; boundary="bmsc-09f7fdf455c884f95f408d7afec1a612"; type="application/mbms-envelope+xml"', '{"md5": "1GvElWteJm6T7wqohXrrjQ==", "hash": "535e36393accf8a0474d4a32fb9c44260da1a12ea3ccc2040a244508314ab62f", "size": 5151}', '{"md5": "O/5+21pRVw3LbmPSkJSYdQ==", "hash": "411f1cc8bbe1f0d9e58742110ba94dd293d8a2684ea61d442e6aa9fe44225a04", "size": 1286}', false, 2, '224.0.0.120 16001 1 1472 535e36393accf8a0474d4a32fb9c44260da1a12ea3ccc2040a244508314ab62f', NULL, NULL);
INSERT INTO public.senders VALUES ('0d771b60-c61b-4a10-a835-dcaf48bf3fb6', '2026-12-24 23:26:10.201579+00', false, '{}');
INSERT INTO public.services VALUES (1, 2, 'urn:uuid:12b51d08-dfd0-4f9f-a604-73c8de7013e8', '{"x-bmsc": {"system": "mbms"}, "service-class": "urn:bmsc:class:general", "service-names": ["Of another provider"], "receive-only-mode": false, "service-languages": [], "push-notification-url": "", "service-announcement-mode": "SACH", "push-notification-configuration": "All", "consumption-reporting-configuration": {"enabled": false, "sample-percentage": 10, "reporting-interval": 3600}}', NULL, 2);
INSERT INTO public.services VALUES (2, 1, 'urn:uuid:17e0d558-d308-4583-87f8-c0db50db6642', '{"x-bmsc": {"system": "mbms"}, "service-class": "urn:bmsc:class:general", "service-names": ["Nachrichten & <Wetter>", "ニュース"], "receive-only-mode": false, "service-languages": ["de", "ja"], "push-notification-url": "", "service-announcement-mode": "SACH", "push-notification-configuration": "All", "consumption-reporting-configuration": {"enabled": true, "sample-percentage": 10, "reporting-interval": 3600}}', NULL, 1);
INSERT INTO public.services VALUES (3, 1, 'urn:uuid:ae711541-ef99-42f4-8780-d07a9d469b70', '{"x-bmsc": {"system": "mbs-broadcast"}, "service-class": "urn:bmsc:class:general", "service-names": [], "receive-only-mode": false, "service-languages": [], "push-notification-url": "", "service-announcement-mode": "SACH", "push-notification-configuration": "All", "consumption-reporting-configuration": {"enabled": false, "sample-percentage": 10, "reporting-interval": 3600}}', NULL, 1);
INSERT INTO public.services VALUES (4, 1, 'urn:uuid:7b3b250e-7d3a-4834-9430-397b6372a5c3', '{"x-bmsc": {"system": "mbms"}, "service-class": "urn:example:stored", "service-names": [], "receive-only-mode": false, "service-languages": [], "push-notification-url": "", "service-announcement-mode": "SACH", "push-notification-configuration": "All", "consumption-reporting-configuration": {"enabled": false, "sample-percentage": 10, "reporting-interval": 3600}}', NULL, 1);
INSERT INTO public.services VALUES (5, 1, 'urn:uuid:60127103-c925-46af-ac9e-e58f03f0ab7e', '{"x-bmsc": {"system": "mbs-broadcast"}, "service-class": "urn:bmsc:class:general", "service-names": [], "receive-only-mode": false, "service-languages": [], "push-notification-url": "", "service-announcement-mode": "Content Provider", "push-notification-configuration": "All", "consumption-reporting-configuration": {"enabled": false, "sample-percentage": 10, "reporting-interval": 3600}}', NULL, 1);
INSERT INTO public.sessions VALUES (1, 1, 2, 1, true, 4729, '{"scheme": "raptor", "redundancyPercent": 20, "protectSmallObjects": true}', '{"x-bmsc": {"fec": {}, "bearer": {}, "profile": "3gpp", "content-encoding": "identity"}, "max-delay": -1, "sharing-id": "", "file-session": {"ingest-mode": "Pull", "carousel-mode": "none", "display-base-url": "", "file-delivery-manifest-url": "", "carousel-scheduled-interval": 3600}, "mc-extension": false, "session-stop": 4000003600, "session-type": "Files", "session-start": 4000000000, "get-sharing-id": false, "geographical-area": ["Zürich"], "max-ingest-bitrate": 500}', 'Session Announced', 1798154760162, 4000000000000, 4000003600000, 4000000000000, '{}', 1, NULL, NULL, NULL, NULL, NULL, NULL, 1798154760162, NULL, NULL);
INSERT INTO public.sessions VALUES (2, 2, 1, 2, true, 4730, '{"scheme": "raptor", "redundancyPercent": 20, "protectSmallObjects": true}', '{"x-bmsc": {"fec": {}, "bearer": {}, "profile": "3gpp", "content-encoding": "gzip", "reception-reporting": {"type": "RAck"}}, "max-delay": -1, "sharing-id": "", "file-session": {"ingest-mode": "Push", "carousel-mode": "back-to-back", "display-base-url": "http://files.example/", "file-delivery-manifest-url": "", "carousel-scheduled-interval": 3600}, "mc-extension": false, "session-stop": null, "session-type": "Files", "session-start": 1798154760, "get-sharing-id": false, "geographical-area": [], "max-ingest-bitrate": 100}', 'Session Active', 1798154760602, 1798154760000, NULL, NULL, '{}', 2, NULL, NULL, NULL, NULL, NULL, NULL, 1798154760484, NULL, NULL);
INSERT INTO public.sessions VALUES (5, 4, 1, 5, true, 4733, '{"scheme": "raptor", "redundancyPercent": 20, "protectSmallObjects": true}', '{"x-bmsc": {"fec": {}, "bearer": {}, "profile": "3gpp", "content-encoding": "identity"}, "max-delay": -1, "sharing-id": "", "file-session": {"ingest-mode": "Push", "carousel-mode": "none", "display-base-url": "http://files.example/", "file-delivery-manifest-url": "", "carousel-scheduled-interval": 3600}, "mc-extension": false, "session-stop": 4000003600, "session-type": "Files", "session-start": 4000000000, "get-sharing-id": false, "geographical-area": [], "max-ingest-bitrate": 0}', 'Session Announced', 1798154763104, 4000000000000, 4000003600000, 4000000000000, '{}', 1, NULL, NULL, NULL, NULL, NULL, NULL, 1798154763104, NULL, NULL);
INSERT INTO public.sessions VALUES (3, 2, 1, 3, true, 4731, '{"scheme": "raptorq", "redundancyPercent": 20, "protectSmallObjects": true}', '{"x-bmsc": {"fec": {"scheme": "raptorq"}, "bearer": {}, "profile": "3gpp", "content-encoding": "identity"}, "max-delay": -1, "sharing-id": "", "file-session": {"ingest-mode": "Pull", "carousel-mode": "back-to-back", "display-base-url": "http://files.example/", "file-delivery-manifest-url": "", "carousel-scheduled-interval": 3600}, "mc-extension": false, "session-stop": null, "session-type": "Files", "session-start": 1798154760, "get-sharing-id": false, "geographical-area": [], "max-ingest-bitrate": 100}', 'Session Active', 1798154760741, 1798154760000, NULL, NULL, '{}', 2, NULL, NULL, NULL, NULL, NULL, NULL, 1798154760667, NULL, NULL);
INSERT INTO public.sessions VALUES (4, 3, 1, 4, true, 4732, '{"scheme": "raptor", "redundancyPercent": 20, "protectSmallObjects": true}', '{"x-bmsc": {"fec": {}, "mbs": {}, "bearer": {}, "profile": "3gpp", "content-encoding": "identity"}, "max-delay": -1, "sharing-id": "", "file-session": {"ingest-mode": "Push", "carousel-mode": "back-to-back", "display-base-url": "http://files.example/", "file-delivery-manifest-url": "", "carousel-scheduled-interval": 3600}, "mc-extension": false, "session-stop": null, "session-type": "Files", "session-start": 1798154760, "get-sharing-id": false, "geographical-area": [], "max-ingest-bitrate": 100}', 'Session Active', 1798154761036, 1798154760000, NULL, NULL, '{}', 2, NULL, NULL, NULL, NULL, NULL, NULL, 1798154760834, NULL, NULL);
INSERT INTO public.sessions VALUES (6, 4, 1, 6, true, 4734, '{"scheme": "raptor", "redundancyPercent": 20, "protectSmallObjects": true}', '{"x-bmsc": {"fec": {}, "bearer": {}, "profile": "3gpp", "content-encoding": "identity"}, "max-delay": -1, "sharing-id": "", "mc-extension": false, "session-stop": 4000003600, "session-type": "Application", "session-start": 4000000000, "get-sharing-id": false, "geographical-area": [], "max-ingest-bitrate": 0, "application-session": {"components": [], "ingest-mode": "Push", "unicast-delivery": false, "application-service": "application/dash+xml", "application-entry-point-url": "http://live.example/a.mpd", "alternative-application-service": "", "alternative-application-entry-point-url": ""}}', 'Session Announced', 1798154763440, 4000000000000, 4000003600000, 4000000000000, '{}', 1, NULL, NULL, NULL, NULL, NULL, NULL, 1798154763440, NULL, NULL);
INSERT INTO public.sessions VALUES (7, 4, 1, 7, true, 4735, '{"scheme": "raptor", "redundancyPercent": 20, "protectSmallObjects": true}', '{"x-bmsc": {"fec": {}, "bearer": {}, "profile": "3gpp", "content-encoding": "identity"}, "max-delay": -1, "sharing-id": "", "mc-extension": false, "session-stop": 4000003600, "session-type": "Application", "session-start": 4000000000, "get-sharing-id": false, "geographical-area": [], "max-ingest-bitrate": 0, "application-session": {"components": [], "ingest-mode": "Pull", "unicast-delivery": false, "application-service": "application/vnd.apple.mpegurl", "application-entry-point-url": "https://live.example/a.m3u8", "alternative-application-service": "", "alternative-application-entry-point-url": ""}}', 'Session Announced', 1798154763541, 4000000000000, 4000003600000, 4000000000000, '{}', 1, NULL, NULL, NULL, NULL, NULL, NULL, 1798154763541, NULL, NULL);
INSERT INTO public.sessions VALUES (8, 4, 1, 8, true, 4736, '{"scheme": "none", "redundancyPercent": 0}', '{"x-bmsc": {"fec": {}, "bearer": {}, "profile": "3gpp", "content-encoding": "identity"}, "max-delay": -1, "sharing-id": "", "mc-extension": false, "session-stop": 4000003600, "session-type": "Streaming", "session-start": 4000000000, "get-sharing-id": false, "geographical-area": [], "streaming-session": {"sdp-url": "rtsp://live.example/a", "time-shifting": 0}, "max-ingest-bitrate": 0}', 'Session Announced', 1798154763613, 4000000000000, 4000003600000, 4000000000000, '{}', 1, 0, 32, NULL, 0, NULL, NULL, 1798154763613, NULL, NULL);
INSERT INTO public.sessions VALUES (9, 4, 1, 9, true, 4737, '{"scheme": "none", "redundancyPercent": 0}', '{"x-bmsc": {"fec": {}, "bearer": {}, "profile": "3gpp", "content-encoding": "identity"}, "max-delay": -1, "sharing-id": "", "mc-extension": false, "session-stop": 4000003600, "session-type": "Transport-Mode", "session-start": 4000000000, "get-sharing-id": false, "geographical-area": [], "max-ingest-bitrate": 0, "transport-mode-session": {"userplane-delivery-mode-configuration": "Proxy", "userplane-session-description-parameters": {"type": "embedded", "access-url": "", "user-plane-parameters": {"flows": [], "session-description": "v=0\r\no=- 0 0 IN IP4 192.0.2.1\r\ns=Data\r\nt=0 0\r\nm=application 5000 udp *\r\n"}}}}', 'Session Announced', 1798154763686, 4000000000000, 4000003600000, 4000000000000, '{}', 1, 0, 2, 9788, 2, NULL, NULL, 1798154763686, NULL, NULL);
INSERT INTO public.sessions VALUES (10, 4, 1, 10, true, 4738, '{"scheme": "raptor", "redundancyPercent": 20, "protectSmallObjects": true}', '{"x-bmsc": {"fec": {}, "bearer": {}, "profile": "3gpp", "transcode": {"video": {"codec": "h264", "bitrate": 800}, "container": "mp4"}, "content-encoding": "identity"}, "max-delay": -1, "sharing-id": "", "file-session": {"ingest-mode": "Pull", "carousel-mode": "none", "display-base-url": "", "file-delivery-manifest-url": "", "carousel-scheduled-interval": 3600}, "mc-extension": false, "session-stop": 4000003600, "session-type": "Files", "session-start": 4000000000, "get-sharing-id": false, "geographical-area": [], "max-ingest-bitrate": 0}', 'Session Idle', 1798154763924, 4000000000000, 4000003600000, 4000000000000, '{file-session.file-list}', 1, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.sessions VALUES (11, 4, 1, 11, true, 4739, '{"scheme": "raptor", "redundancyPercent": 20, "protectSmallObjects": true}', '{"x-bmsc": {"fec": {}, "bearer": {}, "profile": "3gpp", "content-encoding": "identity"}, "max-delay": -1, "sharing-id": "", "file-session": {"ingest-mode": "Push", "carousel-mode": "none", "display-base-url": "", "file-delivery-manifest-url": "", "carousel-scheduled-interval": 3600}, "mc-extension": false, "session-stop": 1798154769, "session-type": "Files", "session-start": 1798154764, "get-sharing-id": false, "geographical-area": [], "max-ingest-bitrate": 0}', 'Session Terminated', 1798154769066, 1798154764000, 1798154769000, NULL, '{}', 2, NULL, NULL, NULL, NULL, NULL, NULL, 1798154764157, NULL, NULL);
INSERT INTO public.sessions VALUES (12, 5, 1, 12, true, 4740, '{"scheme": "none", "redundancyPercent": 0}', '{"x-bmsc": {"fec": {"scheme": "none"}, "mbs": {"operating-mode": "single"}, "bearer": {}, "paused": true, "profile": "3gpp", "tunnels": [{"port": 9, "address": "127.0.0.1"}], "content-encoding": "identity", "max-wire-bitrate": 1000}, "max-delay": -1, "sharing-id": "", "file-session": {"ingest-mode": "Push", "carousel-mode": "none", "display-base-url": "", "file-delivery-manifest-url": "", "carousel-scheduled-interval": 3600}, "mc-extension": false, "session-stop": null, "session-type": "Files", "session-start": 1798154769, "get-sharing-id": false, "geographical-area": [], "max-ingest-bitrate": 0}', 'Session Announced', 1798154769167, 1798154769000, NULL, NULL, '{}', 1, NULL, NULL, NULL, NULL, NULL, NULL, 1798154769167, NULL, NULL);
INSERT INTO public.subscriptions VALUES (1, 5, 12, '{"eventList": ["SESSION_ACTIVATED"], "notifyUri": "http://smf.example/status"}');
INSERT INTO public.tokens VALUES ('a5e52c78f8368bed6cbc18ea0021210f5e88474ef2cb0198ed74eb682656e5bb', 1, NULL);
INSERT INTO public.tokens VALUES ('815679c36722e6a6e119acaab8d7d5e450af7801142df32f1739c3b4d4c05d38', NULL, NULL);
INSERT INTO public.tokens VALUES ('0aac16396f1c16b93b3ff7c798590edc976a32834eb28b7d92b7a437950aefaf', 2, 1798158359385);
INSERT INTO public.users VALUES (1, 1, 'lab', 'lab', 'c32a3e416d67f29c7146eb0dc6f765cb6cc03c56cafc27f58cd53f2c6dc8e45c', 'control');
INSERT INTO public.users VALUES (2, 2, 'user-2', '820e8c08-bd24-497c-b5ba-4bd3d423ad7e', 'b39aac796034582bf3ca5f7cd1a07757f238b29c13836865d65a26358d220548', 'control');
INSERT INTO public.users VALUES (3, 2, 'reader', 'd718f8e2-9b29-444b-82f5-b41d61bffb8b', 'ba756a8a80a562080315350178c7b42e94806c1ed1d127dccd349dde396b95dc', 'read-only');
SELECT pg_catalog.setval('public.aired_objects_turn_seq', 139, true);
SELECT pg_catalog.setval('public.announcement_changes_id_seq', 38, true);
SELECT pg_catalog.setval('public.announcement_revisions', 11, true);
SELECT pg_catalog.setval('public.arrivals', 12, true);
SELECT pg_catalog.setval('public.bearer_numbers', 4739, true);
SELECT pg_catalog.setval('public.bearers_id_seq', 12, true);
SELECT pg_catalog.setval('public.files_id_seq', 13, true);
SELECT pg_catalog.setval('public.migrations_id_seq', 16, true);
SELECT pg_catalog.setval('public.notifications_id_seq', 48, true);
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
