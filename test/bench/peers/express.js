import express from 'express'
import { create, ready, users } from './data.js'
import { Hello, Id, NewUser, User, Users } from './schemas.js'

// No other server here hashes its responses.
const app = express().disable('etag')
app.get('/hello', (_request, response) => response.json(Hello.parse({ hello: 'world' })))
app.get('/users', (_request, response) => response.json(Users.parse(users)))
app.get('/users/:id', (request, response) => response.json(User.parse(users[Id.parse(request.params.id) - 1])))
app.post('/users', express.json(), (request, response) => {
  const { data, error } = NewUser.safeParse(request.body)
  if (error) response.status(400).json(error.issues)
  else response.status(201).json(User.parse(create(data)))
})
const server = app.listen(0, '127.0.0.1', () => ready(server.address().port))
