import { operationId } from './operation-id';

it.each([
  ['post', '/xmb/v1.0/services', false, 'createService'],
  ['get', '/xmb/v1.0/services', true, 'listServices'],
  ['put', '/xmb/v1.0/services/{service}', false, 'replaceService'],
  ['patch', '/xmb/v1.0/services/{service}/sessions/{session}', false, 'updateSession'],
  ['get', '/xmb/v1.0/services/{service}/reports', true, 'listServiceReports'],
  ['get', '/xmb/v1.0/services/{service}/sessions/{session}/reports/{id}', false, 'getSessionReport'],
  ['get', '/operator/v1/notifications', true, 'operatorListNotifications'],
  ['post', '/operator/v1/providers/{provider}/users/{user}/secret', false, 'operatorPostProviderUserSecret'],
  ['delete', '/nmbstf-distsession/v1/dist-sessions/{distSessionRef}', false, 'nmbstfDeleteDistSession'],
  ['post', '/oauth2/token', false, 'oauth2PostToken'],
  ['get', '/openapi.json', false, 'getOpenapiJson'],
])('calls %s %s', (method, path, lists, id) => expect(operationId(method, path, lists)).toBe(id));
