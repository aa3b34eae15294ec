FROM node:24-slim AS build
WORKDIR /app
COPY . .
# No install script is needed on this Node.js, and so no compiler.
RUN npm ci --ignore-scripts && npm run build && npm prune --omit=dev --ignore-scripts

FROM node:24-slim
WORKDIR /app
COPY --from=build /app/package.json ./
COPY --from=build /app/node_modules ./node_modules
COPY --from=build /app/dist ./dist
COPY --from=build /app/data/contracts ./data/contracts
RUN mkdir /data && chown node:node /data && ln -s /app/dist/cli/main.js /usr/local/bin/devnode
USER node
ENV NODE_ENV=production DEVMODE__HOST=0.0.0.0 DEVMODE__DATA_DIR=/data
VOLUME /data
EXPOSE 3313 4000 12345
HEALTHCHECK --interval=10s --timeout=5s --start-period=5s CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.DEVMODE__PORT || process.env.AE_DEVMODE_PORT || 3313}/up`).then((reply) => process.exit(reply.ok ? 0 : 1), () => process.exit(1))"]
ENTRYPOINT ["devnode"]
CMD ["start"]
