// Takes the place of traffic.js in a browser, which shows a script no requests but its own. So no payment is kept there.

export function watchTraffic() {}

export function takeRouteOf() {
  return undefined;
}
