// A page imports its style sheets, and the bundler joins them.
declare module "*.css";
