import { server, stopServer } from './cluster.js';

export const mochaGlobalSetup = server;
export const mochaGlobalTeardown = stopServer;
