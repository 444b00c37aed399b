// Content providers and the credentials that speak for them.
import type { Entitlement, Authorization, UserRole } from '@bmsc/model';
import { Column, Entity, PrimaryColumn, PrimaryGeneratedColumn } from 'typeorm';

@Entity('providers')
export class ProviderRow {
  @PrimaryGeneratedColumn('identity') id!: number;
  @Column('text') name!: string;
  @Column('jsonb') entitlement!: Entitlement;
}

/** Whoever writes one holds the provider's quota lock, and the allocation lock. */
@Entity('authorizations')
export class AuthorizationRow {
  @PrimaryColumn('int') providerId!: number;
  @Column('jsonb') properties!: Authorization;
}

@Entity('users')
export class UserRow {
  @PrimaryGeneratedColumn('identity') id!: number;
  @Column('int') providerId!: number;
  @Column('text') name!: string;
  @Column('text') clientId!: string;
  @Column('text') secretHash!: string;
  /** H(A1) of RFC 7616. Null until a secret from data format 1 is renewed. */
  @Column('text', { nullable: true }) digestHash?: string | null;
  @Column('text') role!: UserRole;
}

@Entity('tokens')
export class TokenRow {
  @PrimaryColumn('text') hash!: string;
  /** Null for the operator. */
  @Column('int', { nullable: true }) userId!: number | null;
  @Column('bigint', { nullable: true }) expiresMs!: number | null;
}

/** A client certificate that the operator registered (domain-based authorization, TS 26.348 5.2.3). */
@Entity('certificates')
export class CertificateRow {
  /** SHA-256 of the DER form, in lower-case hex. */
  @PrimaryColumn('text') fingerprint!: string;
  @Column('int') providerId!: number;
  @Column('text') role!: UserRole;
  @Column('text') subject!: string;
  @Column('bigint') notBeforeMs!: number;
  @Column('bigint') notAfterMs!: number;
}
