const { activateDebugging } = require("./debugging.js");
const { Server, activateLanguage } = require("./language.js");

const server = new Server();

exports.activate = ({ subscriptions }) => {
  subscriptions.push(...activateLanguage(server), ...activateDebugging());
};

exports.deactivate = () => server.stop();
