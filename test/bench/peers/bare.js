// node:http with no router, no validation and nothing to drop.
import { createServer } from 'node:http'
import { create, ready, users as stored } from './data.js'

const users = stored.map(({ passwordHash: _, ...user }) => user)

function send(response, status, value) {
  const body = JSON.stringify(value)
  const headers = { 'content-type': 'application/json; charset=utf-8', 'content-length': Buffer.byteLength(body) }
  response.writeHead(status, headers).end(body)
}

const server = createServer((request, response) => {
  if (request.method === 'POST') {
    const chunks = []
    request.on('data', (chunk) => chunks.push(chunk))
    request.on('end', () => send(response, 201, create(JSON.parse(Buffer.concat(chunks)))))
  } else if (request.url === '/hello') send(response, 200, { hello: 'world' })
  else if (request.url === '/users') send(response, 200, users)
  else send(response, 200, users[request.url.slice('/users/'.length) - 1])
})
server.listen(0, '127.0.0.1', () => ready(server.address().port))
