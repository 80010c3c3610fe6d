FROM node:20-bookworm-slim AS build
WORKDIR /app
COPY . .
RUN npm run build
RUN npm prune --omit=dev --ignore-scripts

FROM node:20-bookworm-slim
WORKDIR /app
COPY --from=build /app/package.json ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY --from=build /app/examples examples
USER 1000:1000
ENTRYPOINT ["node", "dist/apps/cli/src/main.js"]
CMD ["serve"]
