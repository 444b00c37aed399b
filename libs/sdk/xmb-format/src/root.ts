// Where the resources of xMB-C are (TS 29.116 table 5.1.1-1).
export const XMB_ROOT = '/xmb/v1.0';
