// A provider's users. A secret is shown once, when it is made.
import type { UserView } from '@bmsc/model';
import { useState, type ReactNode } from 'react';
import { useRead } from '../api/queries';
import { ConfirmButton } from '../forms/confirm-button';
import type { Entry } from '../forms/entries';
import { FormButton } from '../forms/form-button';
import { Button } from '../ui/button';
import { Card } from '../ui/card';
import { CopyLine } from '../ui/copy-line';
import { Dialog } from '../ui/dialog';
import { EmptyState } from '../ui/empty-state';
import { Table } from '../ui/table';
import { providerResource } from './provider';

const ROLE: Entry = {
  path: 'role',
  label: 'Role',
  options: { control: 'control', 'ingest-only': 'ingest-only', 'read-only': 'read-only' },
};

function Secret({ user, onClose }: { user: UserView; onClose: () => void }): ReactNode {
  return (
    <Dialog title={`The credentials of ${user.name}`} onClose={onClose}>
      <p>
        Copy the secret now: it is not stored, and cannot be shown again. The two get a token from{' '}
        <code>{location.origin}/oauth2/token</code>.
      </p>
      <CopyLine label="Client id" text={user['client-id'] ?? ''} />
      <CopyLine label="Client secret" text={user['client-secret'] ?? ''} />
      <div className="row">
        <Button kind="primary" onClick={onClose}>
          Done
        </Button>
      </div>
    </Dialog>
  );
}

interface UserRowProps {
  user: UserView;
  path: string;
  onSecret: (user: UserView) => void;
}

function UserRow({ user, path, onSecret }: UserRowProps): ReactNode {
  return (
    <tr>
      <td>{user.name}</td>
      <td>{user.role}</td>
      <td className="mono">{user['client-id']}</td>
      <td>
        <div className="row">
          <FormButton
            title={`Edit ${user.name}`}
            target={{ method: 'PATCH', path }}
            resource={user}
            groups={[{ entries: [ROLE] }]}
            submit="Save"
          >
            Edit
          </FormButton>
          <ConfirmButton
            label="New secret"
            title={`Replace the secret of ${user.name}?`}
            request={() => ({ method: 'POST', path: `${path}/secret` })}
            onDone={onSecret}
          >
            The old secret, and the tokens that it got, stop working.
          </ConfirmButton>
          <ConfirmButton
            kind="danger"
            label="Remove"
            title={`Remove ${user.name}?`}
            request={() => ({ method: 'DELETE', path })}
          >
            The user's secret and tokens stop working.
          </ConfirmButton>
        </div>
      </td>
    </tr>
  );
}

export function UsersCard({ provider }: { provider: string }): ReactNode {
  const path = `${providerResource(provider)}/users`;
  const users = useRead<UserView[]>({ path }, 10_000).data;
  const [shown, setShown] = useState<UserView>();
  const add = (
    <FormButton
      title="Add a user"
      target={{ method: 'POST', path }}
      resource={{ role: 'control' }}
      groups={[{ entries: [{ path: 'name', label: 'Name' }, ROLE] }]}
      submit="Add"
      onDone={setShown}
    >
      Add user
    </FormButton>
  );
  return (
    <Card title="Users" actions={add} flush>
      {users?.length === 0 ? (
        <EmptyState title="No users yet">Choose Add user to give the provider credentials for xMB.</EmptyState>
      ) : (
        <Table name="users" headings={['User', 'Role', 'Client id', 'Actions']}>
          {users?.map((user) => (
            <UserRow
              key={user.name}
              user={user}
              path={`${path}/${encodeURIComponent(user.name)}`}
              onSecret={setShown}
            />
          ))}
        </Table>
      )}
      {shown && <Secret user={shown} onClose={() => setShown(undefined)} />}
    </Card>
  );
}
