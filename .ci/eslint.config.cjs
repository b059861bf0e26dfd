const js = require('@eslint/js');
const globals = require('globals');

// The page's scripts of the first release are not linted. Every other JavaScript file is.
const firstRelease = [
  'api', 'browser', 'connection', 'controls', 'dialog', 'dom', 'flow', 'header', 'icons', 'keyboard', 'learn', 'listen',
  'main', 'mixer', 'notices', 'plugin', 'ports', 'scales', 'scenes', 'settings', 'state', 'toast', 'track', 'widgets',
];

module.exports = [
  { ignores: firstRelease.map((name) => `internal/control/httpapi/web/static/js/${name}.js`) },
  js.configs.recommended,
  { files: ['internal/**/*.js'], languageOptions: { globals: globals.browser } },
];
