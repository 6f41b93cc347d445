/** What callers can say to `vpn`, and hear from it. */
export {
  CreateDetectRule,
  DeleteDetectRule,
  ListDetectRules,
  ListDetections,
  UpdateDetectRule,
} from "./detection.ts";
export {
  CreateClient,
  CreateServer,
  DeleteClient,
  DeleteServer,
  GetClient,
  GetServer,
  ListClients,
  ListMyNodes,
  ListServers,
  ServerCameOnline,
  ServerWentOffline,
  UpdateClient,
  UpdateServer,
  VerifyClientConfig,
  VerifyServerConfig,
} from "./nodes.ts";
export {
  CancelPackage,
  GetMyService,
  GetPackage,
  GetService,
  GrantPackage,
  ListMyPackages,
  ListPackages,
  PackageActivated,
  PackageEnded,
  PackageQueued,
} from "./packages.ts";
export { vpnSettings } from "./settings.ts";
export {
  GetLinks,
  GetMyLinks,
  PreviewSubscription,
  RotateMySubscription,
  RotateSubscription,
  SubscriptionRotated,
} from "./subscriptions.ts";
export { ListMyUsage, ListUsage, ServerTrafficSpiked } from "./usage.ts";
