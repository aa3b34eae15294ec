const NODE_API_PATH = /^\/(?:(?:api|socket|aeweb)(?:\/|$)|(?:up|faucet)\/?$)/;

/** Whether a path is one that a real node serves. They are all that a hosted site may reach. */
export function isNodeApiPath(pathname: string): boolean {
  return NODE_API_PATH.test(pathname);
}
